#include "store/command/show.h"

#include "console/text.h"

#include <inttypes.h>

#define COLUMNS "%11s %11s %6s %11s %6s  "

static void print_row(const store_row *row, const char *frees)
{
    char files[24];
    snprintf(files, sizeof files, "%" PRIu64, row->files);
    printf(COLUMNS, size_text(row->size).text, size_text(row->stored).text,
           percent_text(row->stored, row->size).text, frees,
           row->kind == ITEM_LINK ? "link" : files);
    print_escaped(stdout, row->name);
    putchar('\n');
}

static void show_as_text(void *context, const store_row *row)
{
    size_t *const rows = context;
    progress_stop();
    if ((*rows)++ == 0) {
        printf(COLUMNS "name\n", "size", "stored", "ratio", "frees", "files");
    }
    char frees[sizeof(short_text) + 1];
    snprintf(frees, sizeof frees, "%s%s", row->is_estimate ? "~" : "", size_text(row->frees).text);
    print_row(row, frees);
}

static void show_as_json(void *context, const store_row *row)
{
    size_t *const rows = context;
    progress_stop();
    fputs((*rows)++ == 0 ? "[\n  {\"name\": " : ",\n  {\"name\": ", stdout);
    print_json_string(stdout, row->name);
    printf(", \"type\": \"%s\", \"files\": %" PRIu64 ", \"size\": %" PRIu64 ", \"stored\": %" PRIu64
           ", \"frees\": %" PRIu64 ", \"frees_is_estimate\": %s}",
           row->kind == ITEM_FOLDER ? "folder"
           : row->kind == ITEM_FILE ? "file"
                                    : "link",
           row->files, row->size, row->stored, row->frees, row->is_estimate ? "true" : "false");
}

bool show_listing(store_options *chosen)
{
    size_t rows = 0;
    store_row total;
    const bool is_done = store_list(&chosen->call, chosen->word_count > 0 ? chosen->words[0] : NULL,
                                    chosen->json ? show_as_json : show_as_text, &rows, &total);
    if (chosen->json && (rows > 0 || is_done)) {
        puts(rows > 0 ? "\n]" : "[]");
    } else if (rows > 1) {
        total.name = "(total)";
        print_row(&total, "");
    }
    return is_done;
}
