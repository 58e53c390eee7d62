name: session-extract
description: Find deadlocks and other errors in an MPI program, and show them in code scanning.
inputs:
  arguments:
    description: Files, options and compiler flags, as in a shell. Without files, session-extract.toml names them.
    default: ""
  sarif-file:
    description: Where the SARIF log is written.
    default: session-extract.sarif
  upload:
    description: Whether to upload the log to code scanning.
    default: "true"
  category:
    description: Tells the logs of several programs in one repository apart.
    default: session-extract
runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v4
      with:
        dotnet-version: "10.0.x"
    - id: check
      shell: bash
      env:
        ARGUMENTS: ${{ inputs.arguments }}
        SARIF_FILE: ${{ inputs.sarif-file }}
      run: |
        eval "words=($ARGUMENTS)"
        status=0
        "$GITHUB_ACTION_PATH/session-extract" --format sarif -o "$SARIF_FILE" "${words[@]}" || status=$?
        case $status in 0 | 1 | 3) echo "logged=true" >>"$GITHUB_OUTPUT" ;; esac
        exit "$status"
    - if: ${{ !cancelled() && inputs.upload == 'true' && steps.check.outputs.logged == 'true' }}
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ inputs.sarif-file }}
        category: ${{ inputs.category }}
