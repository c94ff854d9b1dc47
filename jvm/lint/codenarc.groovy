ruleset {
  ['basic', 'exceptions', 'groovyism', 'imports', 'unused'].each { ruleset("rulesets/${it}.xml") }
  LineLength(length: 120)
  NoTabCharacter
  TrailingWhitespace
  UnnecessaryGString
  UnnecessarySemicolon
}
