/* The dgemm of CasADi's generated code, which only ever asks for C += A·B on packed columns. Inlined, the sizes
   are constants, so the loops unroll and vectorise. */
#define CASADI_BLAS_DGEMM inlined_dgemm

__attribute__((always_inline)) static inline void inlined_dgemm(
    const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
    const double* alpha, const double* restrict a, const int* lda, const double* restrict b, const int* ldb,
    const double* beta, double* restrict c, const int* ldc) {
  const int rows = *m, columns = *n, depth = *k;
  for (int j = 0; j < columns; ++j) {
    double sum[rows];
    for (int i = 0; i < rows; ++i) sum[i] = c[i + j * rows];
    for (int l = 0; l < depth; ++l)
      for (int i = 0; i < rows; ++i) sum[i] += a[i + l * rows] * b[l + j * depth];
    for (int i = 0; i < rows; ++i) c[i + j * rows] = sum[i];
  }
}
