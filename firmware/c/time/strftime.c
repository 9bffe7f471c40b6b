#include <time.h>

#define SHORT_NAME 3
#define WHOLE ((size_t)-1)

struct text {
    char *to;
    size_t size, length;
};

static const char *const days[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
static const char *const months[] = {"January", "February", "March",     "April",   "May",      "June",
                                     "July",    "August",   "September", "October", "November", "December"};

static void put(struct text *text, char c)
{
    if (text->length < text->size) text->to[text->length++] = c;
}

static void put_name(struct text *text, const char *const *names, int count, int index, size_t max_length)
{
    for (const char *name = index >= 0 && index < count ? names[index] : "?"; *name && max_length > 0; max_length--)
        put(text, *name++);
}

static void put_number(struct text *text, long value, int width, char filler)
{
    if (value < 0) {
        put(text, '-');
        value = -value;
    }
    if (value >= 10) put_number(text, value / 10, width - 1, filler);
    else
        while (--width > 0) put(text, filler);
    put(text, (char)('0' + value % 10));
}

static int days_in(long year)
{
    return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

/* In ISO 8601, a week belongs to the year of its Thursday. */
static int iso_week(const struct tm *parts, long *year)
{
    int thursday = parts->tm_yday - (parts->tm_wday + 6) % 7 + 3;
    if (thursday < 0) thursday += days_in(--*year);
    else if (thursday >= days_in(*year)) thursday -= days_in((*year)++);
    return thursday / 7 + 1;
}

/* The conversions that stand for others, or for fixed text. */
static const char *expansion_of(char letter, const struct tm *parts)
{
    switch (letter) {
    case 'c': return "%a %b %e %T %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'h': return "%b";
    case 'n': return "\n";
    case 'p': return parts->tm_hour < 12 ? "AM" : "PM";
    case 'r': return "%I:%M:%S %p";
    case 'R': return "%H:%M";
    case 't': return "\t";
    case 'T': case 'X': return "%H:%M:%S";
    case 'z': return "+0000";
    case 'Z': return "UTC";
    default: return NULL;
    }
}

static void convert(struct text *text, char letter, const struct tm *parts)
{
    long year = 1900L + parts->tm_year;
    int week = letter == 'g' || letter == 'G' || letter == 'V' ? iso_week(parts, &year) : 0;
    int past_monday = (parts->tm_wday + 6) % 7;
    switch (letter) {
    case 'a': case 'A': put_name(text, days, 7, parts->tm_wday, letter == 'a' ? SHORT_NAME : WHOLE); break;
    case 'b': case 'B': put_name(text, months, 12, parts->tm_mon, letter == 'b' ? SHORT_NAME : WHOLE); break;
    case 'C': put_number(text, year / 100, 2, '0'); break;
    case 'd': case 'e': put_number(text, parts->tm_mday, 2, letter == 'd' ? '0' : ' '); break;
    case 'g': case 'y': put_number(text, (year % 100 + 100) % 100, 2, '0'); break;
    case 'G': case 'Y': put_number(text, year, 1, '0'); break;
    case 'H': put_number(text, parts->tm_hour, 2, '0'); break;
    case 'I': put_number(text, (parts->tm_hour + 11) % 12 + 1, 2, '0'); break;
    case 'j': put_number(text, parts->tm_yday + 1, 3, '0'); break;
    case 'm': put_number(text, parts->tm_mon + 1, 2, '0'); break;
    case 'M': put_number(text, parts->tm_min, 2, '0'); break;
    case 'S': put_number(text, parts->tm_sec, 2, '0'); break;
    case 'u': put_number(text, past_monday + 1, 1, '0'); break;
    case 'U': put_number(text, (parts->tm_yday + 7 - parts->tm_wday) / 7, 2, '0'); break;
    case 'V': put_number(text, week, 2, '0'); break;
    case 'w': put_number(text, parts->tm_wday, 1, '0'); break;
    case 'W': put_number(text, (parts->tm_yday + 7 - past_monday) / 7, 2, '0'); break;
    default:
        put(text, '%');
        if (letter != '%') put(text, letter);
    }
}

static void put_formatted(struct text *text, const char *format, const struct tm *parts)
{
    for (; *format; format++) {
        if (*format != '%' || !format[1]) {
            put(text, *format);
            continue;
        }
        if ((*++format == 'E' || *format == 'O') && format[1]) format++;
        const char *expansion = expansion_of(*format, parts);
        if (expansion) put_formatted(text, expansion, parts);
        else convert(text, *format, parts);
    }
}

size_t strftime(char *restrict to, size_t size, const char *restrict format, const struct tm *restrict parts)
{
    struct text text = {to, size, 0};
    put_formatted(&text, format, parts);
    if (text.length == size) return 0;
    to[text.length] = '\0';
    return text.length;
}

char *asctime(const struct tm *parts)
{
    static char text[32];
    return parts && strftime(text, sizeof text, "%c\n", parts) > 0 ? text : NULL;
}

char *ctime(const time_t *time)
{
    return asctime(localtime(time));
}
