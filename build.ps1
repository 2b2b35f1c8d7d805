# Restores Cake and runs a target on Windows, where the native library comes from a cross-build (see docs/building.md).
# Usage: ./build.ps1 [TARGET] [OPTIONS]; ./build.ps1 help lists them.
param([string] $Target = 'build')
$ErrorActionPreference = 'Stop'

if (-not (Get-Command dotnet -ErrorAction SilentlyContinue)) {
    throw "Falc needs the .NET 10 SDK. Install it, put 'dotnet' on PATH, and run this again."
}

Push-Location $PSScriptRoot
try {
    dotnet tool restore
    if ($LASTEXITCODE -eq 0) {
        dotnet cake build.cake "--target=$Target" @args
    }
    exit $LASTEXITCODE
}
finally {
    Pop-Location
}
