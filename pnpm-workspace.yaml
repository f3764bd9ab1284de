packages:
  - packages/*
  - apps/*
  - tooling/*

onlyBuiltDependencies:
  - esbuild

# Its binary comes in a package of its own.
ignoredBuiltDependencies:
  - koffi
