// Property files and MTL formulas. Atoms, bounds and initial states are terms of the model, kept as runs of tokens.
parser grammar PropertyParser;

tokens {
  WORD, END, LPAREN, RPAREN, LBRACK, RBRACK, LBRACE, RBRACE, COMMA,
  SETTING, PROPERTY, COLON, COMPARISON, BRACED, SEPARATED, BY, PHRASE,
  NOT, NEXT, ALWAYS, EVENTUALLY, ONCE, HISTORICALLY, AND, OR, UNTIL, RELEASE, WEAK_UNTIL, LEADS_TO, IMPLIES, IFF
}

file : (entry END)* entry? EOF;
single : claim END? EOF;
entry : SETTING run | PROPERTY WORD COLON claim | claim;

// The fixed words of a pattern, such as `must be followed by`, are phrases.
claim : formula | PHRASE? (formula PHRASE+)+ term;

// Precedence is Maude's: the prefix operators bind most tightly.
formula
  : op = NEXT BRACED formula                                                 # Prefix
  | op = (NOT | NEXT) formula                                                # Prefix
  | op = (ALWAYS | EVENTUALLY | ONCE | HISTORICALLY) interval? formula       # Prefix
  | formula op = AND formula                                                 # Infix
  | formula op = OR formula                                                  # Infix
  | <assoc = right> formula op = (UNTIL | RELEASE | WEAK_UNTIL | LEADS_TO) interval? formula # Infix
  | <assoc = right> formula op = (IMPLIES | IFF) formula                     # Infix
  | formula SEPARATED BY COMPARISON term                                     # Separation
  | LPAREN formula RPAREN                                                    # Parenthesised
  | term                                                                     # Atom
  ;

interval : open = (LBRACK | LPAREN) term COMMA term close = (RBRACK | RPAREN) | COMPARISON WORD | BRACED;

term : (WORD | group) (WORD | COLON | COMPARISON | BY | group)*;
group : LPAREN inner* RPAREN | LBRACK inner* RBRACK | LBRACE inner* RBRACE;
inner : group | ~(LPAREN | RPAREN | LBRACK | RBRACK | LBRACE | RBRACE | END);
run : ~END+;
