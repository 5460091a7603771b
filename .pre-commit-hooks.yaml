- id: symcradle
  name: check the equations of the manuscript
  description: Referee a LaTeX manuscript. If the repository has several, name one with args [--file, main.tex].
  entry: symcradle check --format lines
  args: [--file, .]
  language: python
  files: \.(tex|sty)$
  pass_filenames: false
