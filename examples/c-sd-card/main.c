// Lists the root folder of an SD card on the UART, and prints its first .TXT file. Press F5.
// tlcs900.json puts an image in the slot. To make a card of your own, with dosfstools and mtools:
//
//     mkfs.fat -C mine.img 32768
//     mcopy -i mine.img notes.txt ::

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "card.h"
#include "fat.h"

static _Noreturn void fail(const char *message)
{
    puts(message);
    exit(EXIT_FAILURE);
}

static void print_file(struct file *file)
{
    char text[64];
    for (size_t length; (length = read_file(file, text, sizeof text)) > 0;) fwrite(text, 1, length, stdout);
    if (file->position < file->size) fail("The file cannot be read to its end.");
}

int main(void)
{
    struct file root, text = {0};
    if (!start_card()) fail("No SD card answers.");
    if (!mount(&root)) fail("The card has no FAT volume.");

    for (struct entry entry; read_entry(&root, &entry);) {
        if (entry.is_folder) printf("%-12s %10s\n", entry.name, "<DIR>");
        else printf("%-12s %10lu\n", entry.name, (unsigned long)entry.file.size);
        if (text.size == 0 && strstr(entry.name, ".TXT")) text = entry.file;
    }
    putchar('\n');
    print_file(&text);
    return EXIT_SUCCESS;
}
