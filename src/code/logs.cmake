# Works out the tables that entropy.h describes, so that they are constant and need no set-up.
function(write_logs path)
  # A sample looks more skewed than its source. The Miller-Madow correction adds half a nat for each
  # value seen. That falls short at one or two samples per value, and 0.6 nat more for each value
  # seen only once closes the gap on uniform bytes.
  set(seen 185)
  set(seen_once 222)
  math(EXPR first_gain "-${seen} - ${seen_once}")
  set(products "0,0,")
  set(gains "${first_gain},")
  set(log 0) # In units of 2^-36.
  set(last -${seen_once})
  set(k 198282496599) # 2 / ln 2, in the same units.
  foreach(n RANGE 2 4096)
    # log2(n / (n - 1)) is 2 atanh(1 / m) / ln 2, where m is 2n - 1.
    math(EXPR m "2 * ${n} - 1")
    math(EXPR log "${log} + (${k} + (${k} / 3 + (${k} / 5 + ${k} / 7 / ${m} / ${m}) / ${m} / ${m}) / ${m} / ${m}) / ${m}")
    math(EXPR product "(${n} * ${log} + (1 << 27)) >> 28")
    math(EXPR gain "${product} - ${last}")
    set(last ${product})
    string(APPEND products "${product},")
    string(APPEND gains "${gain},")
  endforeach()
  file(CONFIGURE OUTPUT ${path} CONTENT
    "#include \"code/entropy.h\"\nconst log_tables huff_logs = {{${products}},\n{${gains}}};\n")
endfunction()
