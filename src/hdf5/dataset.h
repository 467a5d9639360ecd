/* Fitting the filter to a dataset that is being created. */
#ifndef HUFF_HDF5_DATASET_H
#define HUFF_HDF5_DATASET_H

#include "hdf5/host.h"

/*
 * Keeps the level, and sets the other parameters anew, since they may have been copied from another
 * dataset. Returns NULL, or what is wrong.
 */
const char *dataset_prepare(const h5_host *host, h5_id properties, h5_id type);

#endif
