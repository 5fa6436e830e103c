// Modules, views and commands of Real-Time Maude. Operators are the user's own, so a term is kept as a run of
// tokens and parsed later against its module's signature. END is a period that ends a statement.
parser grammar MaudeParser;

tokens {
  WORD, END, FILE_NAME, LPAREN, RPAREN, LBRACK, RBRACK, LBRACE, RBRACE, COMMA,
  MODULE, END_MODULE, VIEW, END_VIEW, COMMAND, LOAD,
  IMPORT, SORT, SUBSORT, OP, OPS, MSG, MSGS, VAR, CLASS, SUBCLASS, STATEMENT, LABEL, ATTR,
  IS, FROM, TO, TERM, COLON, COLONS, ARROW, LESS, BAR, PLUS, STAR, DOT
}

file : item* EOF;
item : LPAREN element RPAREN | element | LOAD FILE_NAME;
element : module | view | command;

module : MODULE name parameters? IS declaration* END_MODULE;
parameters : LBRACE parameter (COMMA parameter)* RBRACE;
parameter : name COLONS moduleExpression;
view : VIEW name parameters? FROM moduleExpression TO moduleExpression IS (viewItem END)* END_VIEW;
viewItem : mapping | variables;
command : COMMAND run? END;

declaration : (importation | sorts | subsorts | operators | variables | classDeclaration | statement) END;
importation : IMPORT moduleExpression;
sorts : SORT sortName+;
subsorts : (SUBSORT | SUBCLASS) sortGroup (LESS sortGroup)+;
sortGroup : sortName+;
operators : keyword = (OP | OPS | MSG | MSGS) operatorName COLON profile attributes?;
operatorName : any+?;
profile : type* ARROW type;
// Not `run`, which may end at a period: quick prediction, which forgets who called a rule, would pass the bracket.
attributes : LBRACK attributeList? RBRACK;
attributeList : any+;
variables : VAR name+ COLON type;
classDeclaration : CLASS sortName (BAR (field (COMMA field)*)?)?;
field : name COLON type;
statement : STATEMENT run;

moduleExpression : summand (PLUS summand)*;
summand : (name | LPAREN moduleExpression RPAREN) modifier*;
modifier : LBRACE sortName (COMMA sortName)* RBRACE | STAR LPAREN mapping (COMMA mapping)* RPAREN;
mapping
  : keyword = (SORT | CLASS) sortName TO sortName
  | keyword = LABEL name TO name
  | keyword = ATTR name DOT sortName TO name
  | keyword = (OP | MSG) operatorName (COLON profile)? TO (TERM run | operatorName attributes??);

type : sortName | LBRACK sortName (COMMA sortName)* RBRACK;
sortName : name (LBRACE sortName (COMMA sortName)* RBRACE)*;
name : WORD | LABEL | ATTR | TERM | FROM;
run : any+;
any : ~(END | END_MODULE | END_VIEW);
