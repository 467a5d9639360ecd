target_sources(huff_objects PRIVATE
  base.c checksum.c context.c decoder.c encoder.c inspect.c one_call.c range.c status.c)
