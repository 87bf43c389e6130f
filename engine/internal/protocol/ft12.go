package protocol

import "probe101/engine/ft12"

// The engine's exported signatures spell these two types with FT1.2's names.

// LinkID tells the links of a line apart, each of which leads to one station.
// The application only compares it. FT1.2 uses the link address.
type LinkID = ft12.Address

// Service is a link function without user data. A link rejects those that it lacks.
type Service = ft12.Request
