" Vim's own guess for an extension, or another plugin's, comes first.
autocmd BufRead,BufNewFile *.rtm,*.rtmaude,*.maude,*.mtl,*.ta,*.tck,*.devs setfiletype rtmcc
