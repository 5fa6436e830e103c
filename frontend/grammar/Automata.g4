// The languages of timed automata. They share their expressions. frontend/automata/scanner.cpp cuts the words, since
// each language reserves its own and UPPAAL's arrive inside XML.
grammar Automata;

tokens { NAME, NUMBER }

// ---- UPPAAL ----

declarations : (declaration | instance | priorities | system | ignored | ';')* EOF;
declaration : typeDefinition | function | variables;
typeDefinition : 'typedef' type declarator (',' declarator)* ';';
variables : type declarator (',' declarator)* ';';
declarator : NAME dimensions (('=' | ':=') initialiser)?;
dimensions : ('[' (expr | type) ']')*;
initialiser : '{' initialiser (',' initialiser)* '}' | expr;
type : ('const' | 'meta' | 'urgent' | 'broadcast' | 'hybrid')*
       ('int' ('[' expr ',' expr ']')? | 'scalar' '[' expr ']' | 'struct' '{' variables+ '}'
        | 'bool' | 'clock' | 'chan' | 'void' | 'double' | 'string' | NAME);
function : type NAME '(' parameters ')' block;
parameters : (parameter (',' parameter)*)?;
parameter : type '&'? NAME dimensions;
instance : NAME ('(' parameters ')')? ('=' | ':=') expr ';';
priorities : 'chan' 'priority' level ('<' level)* ';';
system : 'system' level ('<' level)* ';';
level : reference (',' reference)*;
reference : 'default' | NAME ('[' expr ']')*;
ignored : ('gantt' | 'progress') '{' ~'}'* '}';

block : '{' (typeDefinition | variables | statement)* '}';
statement
  : block
  | ';'
  | 'for' '(' binding ')' statement
  | 'for' '(' exprs ';' exprs ';' exprs ')' statement
  | 'while' '(' exprs ')' statement
  | 'do' statement 'while' '(' exprs ')' ';'
  | 'if' '(' exprs ')' statement ('else' statement)?
  | 'return' expr? ';'
  | exprs ';'
  ;
binding : NAME ':' type;
exprs : (expr (',' expr)*)?;

// The precedence of UPPAAL's language reference.
expr
  : '(' expr ')'
  | (NAME | NUMBER | 'true' | 'false' | 'deadlock')
  | expr '[' expr ']'
  | expr '(' exprs ')'
  | expr '.' NAME
  | expr ('++' | '--' | '\'')
  | ('++' | '--' | '-' | '+' | '!' | 'not' | '~') expr
  | expr ('*' | '/' | '%') expr
  | expr ('+' | '-') expr
  | expr ('<<' | '>>') expr
  | expr ('<?' | '>?') expr
  | expr ('<' | '<=' | '>=' | '>') expr
  | expr ('==' | '!=') expr
  | expr '&' expr
  | expr '^' expr
  | expr '|' expr
  | expr ('&&' | 'and') expr
  | expr ('||' | 'or' | 'xor' | 'imply') expr
  | <assoc = right> expr '?' expr ':' expr
  | <assoc = right> expr ('=' | ':=' | '+=' | '-=' | '*=' | '/=' | '%=' | '&=' | '|=' | '^=' | '<<=' | '>>=') expr
  | ('forall' | 'exists' | 'sum') '(' binding ')' expr
  | 'if' expr 'then' expr 'else' expr
  ;

parameterLabel : parameters EOF;
selectLabel : (binding (',' binding)*)? EOF;
exprLabel : exprs EOF;
syncLabel : expr ('!' | '?') EOF;
query : (('A[]' | 'E<>' | 'A<>' | 'E[]') expr | expr '-->' expr | ('sup' | 'inf') ('{' expr '}')? ':' exprs) EOF;

// ---- TChecker's statements ----

actionLabel : actions EOF;
actions : (action (';' action)* ';'?)?;
action
  : 'nop'
  | 'if' expr 'then' actions ('else' actions)? 'end'
  | 'while' expr 'do' actions 'end'
  | 'local' NAME dimensions ('=' expr)?
  | expr
  ;

// ---- Bourahla's syntax, up to the formula ----

timedSystem : '('? 'system' NAME ':' props chans process+ '.'? ')'? EOF;
props : ('prop' names ';')?;
chans : ('chan' names ';')?;
names : (NAME ','?)*;
process : 'process' NAME ':' clocks 'state' state+ 'init' NAME 'trans' transition* ';';
clocks : ('clocks' names)?;
state : NAME ':' expr? '{' names '}';
transition : NAME '->' NAME ':' expr? '{' names '}' '{' event* '}';
event : ('!' | '?' | '#')? NAME ','?;

// ---- RT-DEVS ----

devsFile : (declaration | queueDeclaration | atomicModel | coupledModel)* 'system' NAME ';' EOF;
queueDeclaration : 'queue' type NAME '[' expr ']' ';';
ports : ('in' | 'out') port (',' port)* ';';
port : NAME (':' type)?;

atomicModel
  : 'atomic' NAME ('(' parameters ')')?
    '{' (ports | declaration | queueDeclaration | phase | internalStep | externalStep)* '}'
  ;
phase : 'initial'? 'state' NAME ('passive' | '[' expr ',' (expr ']' | 'inf' (']' | ')'))) ';';
internalStep : 'internal' NAME '->' NAME proviso? sending? (block | ';');
externalStep : 'external' NAME '->' NAME receiving proviso? (block | ';');
proviso : 'when' expr;
sending : 'emit' NAME ('(' expr ')')?;
receiving : 'on' NAME ('(' NAME ')')?;

coupledModel : 'coupled' NAME ('(' parameters ')')? '{' (ports | component | coupling)* '}';
component : ('component' | 'environment') NAME ('[' binding ']')? '=' NAME ('(' exprs ')')? ';';
coupling : ('for' '(' binding (',' binding)* ')')? 'connect' expr '->' expr ';';
