name: limblab
description: Fail a change that makes a project's existing benchmarks slower.
branding:
  icon: activity
  color: blue

inputs:
  base:
    description: The ref to compare with. By default it is the base of the pull request, or the commit before the push.
    default: ""
  options:
    description: More options for `limblab regress`, quoted as in a shell, such as --run './sort big.txt'.
    default: ""
  working-directory:
    description: The folder of the project.
    default: "."
  allow-undecided:
    description: If true, a gate that cannot decide gives a warning and passes.
    default: "false"

outputs:
  verdict:
    description: One of pass, fail, undecided and error.
    value: ${{ steps.gate.outputs.verdict }}

runs:
  using: composite
  steps:
    - id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        BASE: ${{ inputs.base }}
        EVENT_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        OPTIONS: ${{ inputs.options }}
        ALLOW_UNDECIDED: ${{ inputs.allow-undecided }}
      run: '"$GITHUB_ACTION_PATH/scripts/github-action"'
