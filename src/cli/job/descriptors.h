/* Paths that stand for a descriptor that huff was started with, such as /dev/fd/3. */
#ifndef HUFF_CLI_JOB_DESCRIPTORS_H
#define HUFF_CLI_JOB_DESCRIPTORS_H

/* The descriptor that the path names, itself or through links as /dev/stdout does; or -1. */
int descriptor_named(const char *path);

#endif
