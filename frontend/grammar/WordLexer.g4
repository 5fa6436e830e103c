// Maude's tokens, which property files share. Nothing is reserved: what a word means depends on where it stands,
// so each reader retypes the words before its parser sees them.
lexer grammar WordLexer;

COMMENT_OPEN : COMMENT_MARK [ \t\u00A0]* '(' -> pushMode(Comment);
LINE_COMMENT : COMMENT_MARK [ \t\u00A0]* (~[( \t\u00A0\n] ~[\n]*)? -> skip;
SPACE : [ \t\n\f\u000B\u00A0\u2000-\u200B\u202F\u205F\u3000]+ -> skip;
PUNCTUATION : [()[\]{},];
WORD : (~[ \t\n\f\u000B\u00A0\u2000-\u200B\u202F\u205F\u3000()[\]{},"`] | '`' ~[ \t\n] | STRING)+;
// Taking the rest of the line spares each later quote on it a search of its own for an end.
OPEN_STRING : '"' (~["\\\n] | '\\' .)*;
STRAY : .;

fragment COMMENT_MARK : '***' | '---';
fragment STRING : '"' (~["\\\n] | '\\' .)* '"';

// A comment that opens with a parenthesis runs to the one that balances it.
mode Comment;
NESTED_OPEN : '(' -> pushMode(Comment), skip;
COMMENT_CLOSE : ')' -> popMode, skip;
COMMENT_TEXT : (~[()`]+ | '`' .?) -> skip;
