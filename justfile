# List the recipes
default:
    @just --list

# Run the tests, the case files, and the examples in spec/ and docs/
test:
    cargo test --workspace

# Check formatting, lints, types and documentation
lint:
    scripts/lint

# Check the SQL against PostgreSQL and Spark, which this installs and starts
test-engines:
    scripts/test-engines

# Compare polyq with jmespath.py, jmespath.js and kdljs, which this installs, and write the page
compare *arguments:
    scripts/compare {{ arguments }}

# Test the HTML report in headless Chromium, which this installs
test-report:
    scripts/test-report

# Check the examples in the five source specifications
check-sources *folder:
    scripts/check-sources {{ folder }}

# Everything that CI runs
ci:
    bash .ci/run

# Measure polyq against its peers, which this installs
bench *arguments:
    bench/run {{ arguments }}

# Fuzz one target of fuzz/, or each, for this many seconds
fuzz target="all" seconds="120":
    scripts/fuzz {{ target }} {{ seconds }}
