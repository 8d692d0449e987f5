# Settings of oapi-codegen. They decide the client's exported names, which never change.
package: openapi
output: client.gen.go
generate:
  models: true
  client: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [LSP, LSPs, SRLG, SRLGs, IDs, THz, GHz, KSP, OXC, JVWR, FIR, FF, MCNIM, MCBIM, YAML, AS, ASN, BGP, OBGP, PCEP, GMPLS, PLSP]
  skip-response-body-getters: true
  prefer-skip-optional-pointer-on-container-types: true
