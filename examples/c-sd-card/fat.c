#include "fat.h"

#include <stdio.h>

#include "card.h"

#define FIRST_PARTITION 0x1C6
#define FIRST_CLUSTER 2
#define DELETED 0xE5
#define IS_LABEL 0x08 // parts of long names have it too
#define IS_FOLDER 0x10

// The chip is little-endian, as FAT is, and reads a number at any address.
struct __attribute__((packed)) boot_sector {
    uint8_t jump[3], maker[8];
    uint16_t block_size;
    uint8_t blocks_per_cluster;
    uint16_t reserved_blocks;
    uint8_t fat_count;
    uint16_t root_entries, few_blocks;
    uint8_t medium;
    uint16_t blocks_per_fat;
    uint8_t geometry[8];
    uint32_t many_blocks, blocks_per_fat32, version, root_cluster;
};

struct __attribute__((packed)) stored_entry {
    char name[8], ending[3];
    uint8_t attributes, times[8];
    uint16_t high_cluster;
    uint32_t written;
    uint16_t low_cluster;
    uint32_t size;
};

static struct {
    uint32_t fat, root, data, clusters;
    unsigned blocks_per_cluster, fat_bits;
} volume;

// From `offset` bytes after the start of a block. The last block that was read is kept.
static bool read_bytes(uint32_t first_block, uint32_t offset, void *to, size_t size)
{
    static uint8_t block[BLOCK_SIZE];
    static uint32_t kept = UINT32_MAX;
    for (uint8_t *next = to; size > 0; size--, offset++) {
        uint32_t number = first_block + offset / BLOCK_SIZE;
        if (number != kept) kept = read_block(number, block) ? number : UINT32_MAX;
        if (number != kept) return false;
        *next++ = block[offset % BLOCK_SIZE];
    }
    return true;
}

static bool read_boot_sector(uint32_t start, struct boot_sector *boot)
{
    return read_bytes(start, 0, boot, sizeof *boot) && boot->block_size == BLOCK_SIZE && boot->blocks_per_cluster > 0;
}

bool mount(struct file *root)
{
    struct boot_sector boot;
    uint32_t start = 0;
    if (!read_boot_sector(0, &boot) && !(read_bytes(0, FIRST_PARTITION, &start, 4) && read_boot_sector(start, &boot)))
        return false;
    uint32_t root_size = (uint32_t)boot.root_entries * sizeof(struct stored_entry);
    volume.blocks_per_cluster = boot.blocks_per_cluster;
    volume.fat = start + boot.reserved_blocks;
    volume.root = volume.fat + boot.fat_count * (boot.blocks_per_fat ? boot.blocks_per_fat : boot.blocks_per_fat32);
    volume.data = volume.root + (root_size + BLOCK_SIZE - 1) / BLOCK_SIZE;
    volume.clusters = (start + (boot.few_blocks ? boot.few_blocks : boot.many_blocks) - volume.data) / boot.blocks_per_cluster;
    volume.fat_bits = root_size == 0 ? 32 : volume.clusters < 4085 ? 12 : 16;
    *root = root_size == 0 ? (struct file){boot.root_cluster, 0, UINT32_MAX} : (struct file){0, 0, root_size};
    return true;
}

static uint32_t next_cluster(uint32_t cluster)
{
    uint32_t value, nibbles = cluster * (volume.fat_bits / 4);
    if (!read_bytes(volume.fat, nibbles / 2, &value, sizeof value)) return UINT32_MAX;
    return value >> nibbles % 2 * 4 & (volume.fat_bits == 32 ? 0x0FFFFFFF : (1UL << volume.fat_bits) - 1);
}

size_t read_file(struct file *file, void *to, size_t size)
{
    uint32_t cluster_size = (uint32_t)volume.blocks_per_cluster * BLOCK_SIZE;
    size_t done = 0;
    for (uint8_t *next = to; done < size && file->position < file->size; done++, next++) {
        if (file->cluster == 0) {
            if (!read_bytes(volume.root, file->position++, next, 1)) break;
            continue;
        }
        uint32_t index = file->cluster - FIRST_CLUSTER;
        if (index >= volume.clusters) break;
        if (!read_bytes(volume.data + index * volume.blocks_per_cluster, file->position % cluster_size, next, 1)) break;
        if (++file->position % cluster_size == 0) file->cluster = next_cluster(file->cluster);
    }
    return done;
}

static int length_without_spaces(const char *text, int length)
{
    while (length > 0 && text[length - 1] == ' ') length--;
    return length;
}

bool read_entry(struct file *folder, struct entry *entry)
{
    struct stored_entry stored;
    do {
        if (read_file(folder, &stored, sizeof stored) < sizeof stored || stored.name[0] == '\0') return false;
    } while ((uint8_t)stored.name[0] == DELETED || (stored.attributes & IS_LABEL));
    int ending = length_without_spaces(stored.ending, 3);
    snprintf(entry->name, sizeof entry->name, "%.*s%s%.*s", length_without_spaces(stored.name, 8), stored.name,
             ending > 0 ? "." : "", ending, stored.ending);
    entry->is_folder = stored.attributes & IS_FOLDER;
    entry->file = (struct file){(uint32_t)stored.high_cluster << 16 | stored.low_cluster, 0, stored.size};
    return true;
}
