// A fixed number of steps of Eigen's CG, with no preconditioner. Arguments: system, steps.
#include <Eigen/Sparse>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

template <class T> std::vector<T> load(const std::string &path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<T> data(file.tellg() / sizeof(T));
  file.seekg(0).read(reinterpret_cast<char *>(data.data()), data.size() * sizeof(T));
  return data;
}

int main(int, char **argv) {
  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const std::string prefix = argv[1];
  auto pointers = load<int>(prefix + ".pointers"), indices = load<int>(prefix + ".indices");
  auto values = load<double>(prefix + ".values"), rhs = load<double>(prefix + ".b");
  const int n = rhs.size();
  const Matrix A = Eigen::Map<Matrix>(n, n, values.size(), pointers.data(), indices.data(), values.data());
  const Eigen::VectorXd b = Eigen::Map<Eigen::VectorXd>(rhs.data(), n);

  const auto start = std::chrono::steady_clock::now();
  Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, Eigen::IdentityPreconditioner> solver(A);
  const Eigen::VectorXd x = solver.setTolerance(0).setMaxIterations(std::stoi(argv[2])).solve(b);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("{\"peer\": \"Eigen %d.%d.%d\", \"seconds\": %g, \"residual\": %g}\n", EIGEN_WORLD_VERSION,
              EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION, seconds.count(), (b - A * x).norm() / b.norm());
}
