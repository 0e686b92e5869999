int flag, data;

// check: publish atomic flag
// check: publish plain data
void publish(void)
{
    data = 1;
#pragma omp atomic write release
    flag = 1;
}

#define OPENMP(words) _Pragma(#words)

// check: observe atomic flag
int observe(void)
{
    int seen;
    OPENMP(omp atomic read)
    seen = flag;
    return seen;
}

int main(void)
{
    return 0;
}
