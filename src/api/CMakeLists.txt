target_sources(huff_objects PRIVATE
  context.c decoder.c encoder.c inspect.c one_call.c pack.c status.c)
