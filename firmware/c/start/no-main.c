/* A file of tests needs no main. */
int main(void)
{
    return 0;
}
