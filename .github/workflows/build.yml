name: build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

env:
  FALC_CACHE: ${{ github.workspace }}/artifacts/cache

jobs:
  # Debian 12 sets the glibc floor and has the cross compilers.
  linux:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update && apt-get install --yes ca-certificates curl git libicu72
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - run: |
          git config --global --add safe.directory '*'
          echo "FALC_CACHE=$GITHUB_WORKSPACE/artifacts/cache" >> "$GITHUB_ENV"
      - uses: actions/setup-dotnet@v6
        with: { global-json-file: global.json }
      - uses: actions/cache@v6
        with:
          path: artifacts/cache
          key: blas-linux-${{ hashFiles('build/blas/*') }}
      - run: ./build.sh test
      - run: ./build.sh test-platforms
      - run: native/tests/serial_blas.sh
      - run: ./build.sh verify-packages
      - uses: actions/upload-artifact@v7
        with: { name: native-linux, path: artifacts/native }
      - uses: actions/upload-artifact@v7
        with:
          name: tests-win-x64
          path: artifacts/cmake/win-x64/*.exe
      - uses: actions/upload-artifact@v7
        with:
          name: bindings-linux-x64
          path: |
            artifacts/wheels
            artifacts/matlab
            artifacts/exports

  # Native AOT does not cross-compile here, so the bindings are built on each platform.
  bindings-linux-arm64:
    runs-on: ubuntu-24.04-arm
    container: debian:12
    steps:
      - run: apt-get update && apt-get install --yes ca-certificates curl git libicu72
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - run: git config --global --add safe.directory '*'
      - uses: actions/setup-dotnet@v6
        with: { global-json-file: global.json }
      - run: ./build.sh test-bindings
      - uses: actions/upload-artifact@v7
        with:
          name: bindings-linux-arm64
          path: |
            artifacts/wheels
            artifacts/matlab
            artifacts/exports

  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - uses: actions/setup-dotnet@v6
        with: { global-json-file: global.json }
      - uses: actions/cache@v6
        with:
          path: artifacts/cache
          key: blas-${{ matrix.runner }}-${{ hashFiles('build/blas/blas-osx.sh') }}
      - uses: actions/setup-python@v6
        with: { python-version: '3.13' }
      - run: python -m pip install numpy scipy pandas scikit-learn pytest wheel
      - run: brew install ninja ffmpeg octave
      - run: ./build.sh test
      - uses: actions/upload-artifact@v7
        with:
          name: bindings-${{ matrix.runner }}
          path: |
            artifacts/wheels
            artifacts/matlab
            artifacts/exports
      - uses: actions/upload-artifact@v7
        with:
          name: native-${{ matrix.runner }}
          path: artifacts/native

  # The cross-built libraries on real machines.
  cross-built:
    needs: linux
    strategy:
      matrix:
        runner: [windows-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - uses: actions/setup-dotnet@v6
        with: { global-json-file: global.json }
      - uses: actions/download-artifact@v8
        with: { name: native-linux, path: artifacts/native }
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes ffmpeg
          dotnet test Falc.slnx -c Release
      - if: runner.os == 'Windows'
        uses: actions/download-artifact@v8
        with: { name: tests-win-x64, path: artifacts/native-tests }
      - if: runner.os == 'Windows'
        uses: actions/setup-python@v6
        with: { python-version: '3.13' }
      - if: runner.os == 'Windows'
        run: |
          python -m pip install numpy scipy pandas scikit-learn pytest wheel
          Copy-Item artifacts/native/win-x64/falc_core.dll artifacts/native-tests
          foreach ($test in Get-ChildItem artifacts/native-tests/*.exe) {
            & $test
            if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
          }
          choco install ffmpeg --no-progress
          ./build.ps1 test
      - if: runner.os == 'Windows'
        uses: actions/upload-artifact@v7
        with:
          name: bindings-win-x64
          path: |
            artifacts/wheels
            artifacts/matlab
            artifacts/exports

  packages:
    needs: [linux, macos, cross-built, bindings-linux-arm64]
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - uses: actions/setup-dotnet@v6
        with: { global-json-file: global.json }
      - uses: actions/download-artifact@v8
        with: { pattern: 'native-*', merge-multiple: true, path: artifacts/native }
      - uses: actions/download-artifact@v8
        with: { pattern: 'bindings-*', path: artifacts/bindings }
      - run: mkdir artifacts/wheels && cp artifacts/bindings/*/wheels/*.whl artifacts/wheels
      # --exclusive packs the libraries that were tested, without building them again.
      - run: dotnet tool restore && dotnet cake --target=pack --all-platforms --exclusive
      - uses: actions/upload-artifact@v7
        with: { name: packages, path: artifacts/packages }
