target_sources(huff_objects PRIVATE
  auction.c carry.c elements.c estimate.c layout.c level.c plan.c strides.c
  columns.c scales.c units.c bid_classes.c bid_fields.c bid_mask.c bid_multiples.c bid_rotation.c
  bid_base.c bid_layout.c bid_numbers.c bid_palette.c bid_repeats.c bid_shapes.c bid_text.c)
