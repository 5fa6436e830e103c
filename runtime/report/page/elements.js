// Builds elements. The model's text only ever becomes a text node or the value of an attribute, never markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const element = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

const shape = (tag, attributes, ...children) =>
    filled(document.createElementNS(byId('arrows').namespaceURI, tag), attributes, children);

function replace(node, ...children) {
  node.replaceChildren();
  filled(node, {}, children);
}

/** A sentence of the checker's, with what it puts in backquotes as code. If they do not pair, one is a name's own. */
function sentence(text, style = '') {
  const parts = text.split('`');
  return element('p', {class: style},
                 parts.length % 2 ? parts.map((part, at) => (at % 2 ? element('code', {}, part) : part)) : text);
}

/** Scrolls a pane as little as shows the stretch from `top` to `bottom`. */
function reveal(pane, top, bottom) {
  pane.scrollTop = Math.min(Math.max(pane.scrollTop, bottom - pane.clientHeight), top);
}
