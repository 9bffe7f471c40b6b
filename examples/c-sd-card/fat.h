// Reads the root folder and its files from a FAT12, FAT16 or FAT32 volume.
#ifndef FAT_H
#define FAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct file {
    // 0 for the root folder of FAT12 and FAT16, which lies before the clusters.
    uint32_t cluster;
    uint32_t position, size;
};

struct entry {
    char name[13];
    bool is_folder;
    struct file file;
};

// Finds the volume, at the start of the card or in its first partition.
bool mount(struct file *root);
bool read_entry(struct file *folder, struct entry *entry);
// Gives fewer bytes at the end of the file, or if the card fails.
size_t read_file(struct file *file, void *to, size_t size);

#endif
