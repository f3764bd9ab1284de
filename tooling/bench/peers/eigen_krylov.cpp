// A fixed number of steps of Eigen's Krylov methods, with no preconditioner.
// Arguments: a system, a method and the steps, as many times as wanted.
#include <Eigen/Sparse>
#include <chrono>
#include <complex>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <string>
#include <unsupported/Eigen/IterativeSolvers>
#include <vector>

template <class T> std::vector<T> load(const std::string &path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<T> data(file.tellg() / sizeof(T));
  file.seekg(0).read(reinterpret_cast<char *>(data.data()), data.size() * sizeof(T));
  return data;
}

template <class Solver, class Matrix, class Vector> void run(const Matrix &A, const Vector &b, int steps) {
  const auto start = std::chrono::steady_clock::now();
  Solver solver(A);
  const Vector x = solver.setTolerance(0).setMaxIterations(steps).solve(b);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("{\"seconds\": %g, \"iterations\": %ld, \"residual\": %g}", seconds.count(), long(solver.iterations()),
              std::min(1e300, (b - A * x).norm() / b.norm()));
}

template <class T> void solve(const std::string &prefix, const std::string &method, int steps) {
  using Matrix = Eigen::SparseMatrix<T, Eigen::RowMajor>;
  using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;
  using None = Eigen::IdentityPreconditioner;
  auto pointers = load<int>(prefix + ".pointers"), indices = load<int>(prefix + ".indices");
  auto values = load<T>(prefix + ".values"), rhs = load<T>(prefix + ".b");
  const int n = rhs.size();
  const Matrix A = Eigen::Map<Matrix>(n, n, values.size(), pointers.data(), indices.data(), values.data());
  const Vector b = Eigen::Map<Vector>(rhs.data(), n);
  if (method == "cg") run<Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, None>>(A, b, steps);
  else if (method == "gmres") run<Eigen::GMRES<Matrix, None>>(A, b, steps);
  else run<Eigen::BiCGSTAB<Matrix, None>>(A, b, steps);
}

int main(int count, char **argv) {
  std::printf("{\"peer\": \"Eigen %d.%d.%d\", \"results\": [", EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
  for (int k = 1; k + 2 < count; k += 3) {
    const std::string prefix = argv[k];
    const bool isReal = load<double>(prefix + ".b").size() + 1 == load<int>(prefix + ".pointers").size();
    if (k > 1) std::printf(", ");
    (isReal ? solve<double> : solve<std::complex<double>>)(prefix, argv[k + 1], std::stoi(argv[k + 2]));
  }
  std::printf("]}\n");
}
