# A program is checked as a whole, so these take their files from session-extract.toml or from 'args'.
- id: session-extract
  name: session-extract
  description: Find errors in an MPI program. Builds the tool on first use, with the .NET 10 SDK.
  language: script
  entry: session-extract --quiet --output /dev/null
  pass_filenames: false
  files: &sources '(?i)(\.(c|cc|cpp|cxx|h|hh|hpp|hxx|inc)|session-extract\.toml)$'
- id: session-extract-system
  name: session-extract
  description: Find errors in an MPI program, with the session-extract that is on the PATH.
  language: system
  entry: session-extract --quiet --output /dev/null
  pass_filenames: false
  files: *sources
