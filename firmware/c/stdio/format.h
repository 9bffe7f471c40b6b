#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* Where formatted text goes. */
struct output {
    void (*put)(struct output *output, char c);
    void *target;
    size_t room;
    uint32_t count;
    int has_failed;
};

/* In the order of their characters in FLAG_CHARACTERS. */
enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };
#define FLAG_CHARACTERS "-+ #0"
#define LOWER_CASE 0x20

struct conversion {
    int flags, width;
    /* Negative if none is given. */
    int precision;
    char letter;
    /* The sign, and 0x. */
    char prefix[3];
    int prefix_length;
};

int __format(struct output *output, const char *format, va_list arguments);
/* What printf returns. */
int __count_of(const struct output *output);
/* These two begin after a %. The first reads the flags, the width and the precision; the second does the whole conversion. */
void __read_conversion(const char **format, va_list *arguments, struct conversion *conversion);
void __convert(struct output *output, const char **format, va_list *arguments);
void __format_real(struct output *output, struct conversion *conversion, double value);

void __put_text(struct output *output, const char *text, size_t length);
void __put_repeated(struct output *output, char c, int32_t count);
void __add_sign(struct conversion *conversion, int is_negative);
/* Puts what comes before a text of this length, and gives the number of spaces that must follow it. */
int32_t __start_field(struct output *output, const struct conversion *conversion, int32_t length);

/* Reads a length modifier, and gives the size of the integer that it stands for. For %lc and %lf, it sets is_long. */
size_t __read_size(const char **format, int *is_long);
void __store_integer(void *to, size_t size, uint64_t value);

/* The body of a function that hands the arguments after `format` to one that takes a va_list. */
#define WITH_ARGUMENTS(call)                                                                                         \
    va_list arguments;                                                                                               \
    va_start(arguments, format);                                                                                     \
    int count = call;                                                                                                \
    va_end(arguments);                                                                                               \
    return count
