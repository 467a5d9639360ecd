/* The things that huff does. Each goes through all the files and returns whether all went well. */
#ifndef HUFF_CLI_TASKS_H
#define HUFF_CLI_TASKS_H

#include "cli/job/coder.h"

bool convert_files(coder *coding); /* -c, -d and -t */
bool list_files(coder *coding);
bool train_table(const options *chosen);

#endif
