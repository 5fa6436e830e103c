" Vim syntax for the languages of rtmcc. The file's extension chooses among them.
if exists("b:current_syntax")
  finish
endif

let s:language = tolower(expand("%:e"))
syntax match rtmccNumber "\<\d\+\(/\d\+\)\=\>"

if s:language ==# "devs"
  syntax keyword rtmccStructure atomic coupled system
  syntax keyword rtmccKeyword in out initial state passive internal external when emit on component environment connect
  syntax keyword rtmccKeyword if else for while do return forall exists not and or imply
  syntax keyword rtmccType const typedef int bool void struct queue
  syntax keyword rtmccConstant true false inf elapsed
  syntax match rtmccComment "//.*"
  syntax region rtmccComment start="/\*" end="\*/"
elseif s:language ==# "tck"
  syntax match rtmccStructure "^\s*\(system\|process\|event\|clock\|int\|location\|edge\|sync\)\>"
  syntax keyword rtmccKeyword initial invariant labels committed urgent provided do if then else end while local nop
  syntax match rtmccComment "#.*"
else
  syntax iskeyword @,48-57,_,-,'
  syntax match rtmccOperator "\[\]\|<>\|/\\\|\\/\||->\|<->\|->\|=>\||=\|\~"
  syntax keyword rtmccConstant true false True False inf INF
  if s:language ==# "mtl"
    syntax keyword rtmccStructure property module init tick time paths
    syntax keyword rtmccKeyword O U R W once historically separated by det def max dense all divergent
  elseif s:language ==# "ta"
    syntax keyword rtmccStructure system process
    syntax keyword rtmccKeyword prop chan clocks state init trans O U R W
  else
    syntax keyword rtmccStructure fmod mod omod tmod tomod fth th oth tth toth view is
    syntax keyword rtmccStructure endfm endm endom endtm endtom endfth endth endoth endtth endtoth endv
    syntax keyword rtmccInclude protecting pr extending ex including inc load sload
    syntax keyword rtmccType sort sorts subsort subsorts op ops var vars class subclass subclasses msg msgs
    syntax keyword rtmccKeyword eq ceq mb cmb rl crl if then else fi
    syntax keyword rtmccKeyword red rew frew search trew tfrew tsearch utsearch find check mc br ms set
    syntax keyword rtmccAttribute assoc comm idem ctor prec gather frozen strat owise nonexec ditto
    syntax region rtmccString start=+"+ skip=+\\.+ end=+"+ oneline
  endif
  syntax match rtmccComment "\(---\|\*\*\*\).*"
  " A comment that opens with a parenthesis runs to the one that balances it.
  syntax region rtmccComment matchgroup=rtmccComment start="\(---\|\*\*\*\)\s*(" end=")" contains=rtmccInner
  syntax region rtmccInner start="(" end=")" contained contains=rtmccInner
endif

highlight default link rtmccAttribute Special
highlight default link rtmccComment Comment
highlight default link rtmccConstant Constant
highlight default link rtmccInclude Include
highlight default link rtmccInner Comment
highlight default link rtmccKeyword Statement
highlight default link rtmccNumber Number
highlight default link rtmccOperator Operator
highlight default link rtmccString String
highlight default link rtmccStructure Structure
highlight default link rtmccType Type

let b:current_syntax = "rtmcc"
