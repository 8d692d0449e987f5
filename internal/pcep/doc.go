// Package pcep serves one network over PCEP, as a second front on the service, and holds a
// small client. docs/pcep.md says what it does. Its parts, from the socket inwards:
//
//   - A Server admits a conn for each node, and its roster shows them to the other replicas.
//   - A conn's pump runs the protocol's machine, and hands messages to a worker.
//   - The worker turns requests into queries, which a solver answers with the engine's dry runs.
//   - For a stateful client it has a keeper, whose ledger holds what the client has reported.
//     The keeper books the client's own LSPs, and opens the node's channel as an agent would.
//   - The keeper's driver compares each tunnel that is wanted with the ledger, and commands the
//     difference. A leg remembers what has been asked of one LSP.
//
// An atlas translates between the topology's names and those on the wire.
package pcep
