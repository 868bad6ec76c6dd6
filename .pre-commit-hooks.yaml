# Both hooks run the polyq on the PATH. They check every path in `args`, not just the changed
# files, since an example also depends on the document that it runs on.
- id: polyq-spec
  name: polyq spec
  description: Checks the query examples in a specification
  entry: polyq spec
  args: [.]
  language: system
  pass_filenames: false
- id: polyq-conformance
  name: polyq conformance
  description: Runs case files
  entry: polyq conformance
  args: [conformance]
  language: system
  pass_filenames: false
