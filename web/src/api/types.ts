import type { components } from "./schema.gen";

type Schemas = components["schemas"];

export type Agent = Schemas["Agent"];
export type Constraints = Schemas["Constraints"];
export type NetworkEvent = Schemas["Event"];
export type Hop = Schemas["Hop"];
export type Identity = Schemas["Identity"];
export type ImportResult = Schemas["ImportResult"];
export type Lightpath = Schemas["Lightpath"];
export type Link = Schemas["LinkDetail"];
export type LinkOccupancy = Schemas["LinkOccupancy"];
export type Lsp = Schemas["LSP"];
export type LspRequest = Schemas["LSPRequest"];
export type Mode = Schemas["Mode"];
export type NetworkDocument = Schemas["NetworkDocument"];
export type NetworkNode = Schemas["NodeDetail"];
export type NetworkSummary = Schemas["NetworkSummary"];
export type Problem = Schemas["Problem"];
export type Protection = Schemas["Protection"];
export type Route = Schemas["Route"];
export type RouteRole = Schemas["RouteRole"];
export type SlotCounts = Schemas["SlotCounts"];
export type SlotRun = Schemas["SlotRun"];
export type SlotUse = Schemas["SlotUse"];
export type Grid = Required<Schemas["Grid"]>;

export type Elements = Schemas["Elements"];
export type FailureForecast = Schemas["FailureForecast"];
export type MaintenanceWindow = Schemas["MaintenanceWindow"];
export type Move = Schemas["Move"];
export type NamedRoute = Schemas["NamedRoute"];
export type Placement = Schemas["Placement"];
export type Plan = Schemas["Plan"];
export type PlanKind = Schemas["PlanKind"];
export type PlanOutline = Schemas["PlanOutline"];
export type PlanRequest = Schemas["PlanRequest"];
export type Stay = Schemas["Stay"];
export type WindowRequest = Schemas["MaintenanceWindowRequest"];

export type Across = Schemas["AcrossDomains"];
export type Crossing = Schemas["Crossing"];
export type Customer = Schemas["Customer"];
export type Domain = Schemas["Domain"];
export type Peering = Schemas["Peering"];
export type Wavelength = Schemas["Wavelength"];

export type PcepConnection = Schemas["PCEPConnection"];
export type ReportedLsp = Schemas["ReportedLSP"];
