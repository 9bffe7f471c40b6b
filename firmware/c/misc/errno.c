#include <errno.h>
#include <string.h>

int errno;

static const struct {
    int number;
    const char *text;
} messages[] = {
    {0, "Success"},
    {EPERM, "Operation not permitted"},
    {ENOENT, "No such file or directory"},
    {EINTR, "Interrupted"},
    {EIO, "Input/output error"},
    {EBADF, "Bad stream"},
    {EAGAIN, "Try again"},
    {ENOMEM, "Out of memory"},
    {EACCES, "Permission denied"},
    {EFAULT, "Bad address"},
    {EBUSY, "Device is busy"},
    {EEXIST, "File exists"},
    {ENODEV, "No such device"},
    {ENOTDIR, "Not a directory"},
    {EISDIR, "Is a directory"},
    {EINVAL, "Invalid argument"},
    {ENOSPC, "No space left on device"},
    {ESPIPE, "Illegal seek"},
    {EROFS, "Read-only file system"},
    {EDOM, "Argument out of domain"},
    {ERANGE, "Result out of range"},
    {ENOSYS, "Function not implemented"},
    {EOVERFLOW, "Value too large"},
    {EILSEQ, "Illegal byte sequence"},
    {ENOTSUP, "Operation not supported"},
    {ETIMEDOUT, "Timed out"},
};

char *strerror(int number)
{
    for (size_t i = 0; i < sizeof messages / sizeof *messages; i++)
        if (messages[i].number == number) return (char *)messages[i].text;
    return (char *)"Unknown error";
}
