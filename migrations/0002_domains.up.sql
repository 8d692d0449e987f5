-- A changed row of these tables is deleted and written again, so references wait for the commit.

-- A network with a row here is an autonomous system.
CREATE TABLE domains (
    network_id  bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id          text COLLATE "C" NOT NULL CHECK (id = 'domain'),
    asn         bigint NOT NULL CHECK (asn BETWEEN 1 AND 4294967294),
    prefixes    cidr[] NOT NULL,
    guard_bands integer[] NOT NULL, -- by priority, from 0
    mode        text NOT NULL CHECK (mode IN ('auto', 'four', 'two')),
    expiry_s    float8 NOT NULL CHECK (expiry_s > 0),
    PRIMARY KEY (network_id, id)
);

CREATE TABLE customers (
    network_id bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id         text COLLATE "C" NOT NULL,
    service    text NOT NULL,
    priority   smallint NOT NULL CHECK (priority BETWEEN 0 AND 2), -- 2 is the highest
    PRIMARY KEY (network_id, id)
);

CREATE TABLE peerings (
    network_id  bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id          text COLLATE "C" NOT NULL,
    node        text COLLATE "C" NOT NULL,
    asn         bigint NOT NULL CHECK (asn BETWEEN 1 AND 4294967294), -- this and the next two are the neighbour's
    address     inet NOT NULL,
    port        integer NOT NULL,
    local_port  integer NOT NULL,
    wavelengths integer[] NOT NULL, -- the first slot of each
    slots       integer NOT NULL CHECK (slots > 0),
    converts    boolean NOT NULL,
    PRIMARY KEY (network_id, id),
    FOREIGN KEY (network_id, node) REFERENCES nodes DEFERRABLE INITIALLY DEFERRED
);

-- What the border agent last said of the peering with the same id.
CREATE TABLE neighbours (
    network_id   bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id           text COLLATE "C" NOT NULL,
    session      text NOT NULL, -- names the BGP connection; empty while there is none
    state        text NOT NULL, -- of BGP's machine
    reason       text NOT NULL, -- why the connection last ended or failed
    capable      boolean NOT NULL, -- the neighbour offered OBGP
    dark         boolean NOT NULL,
    epoch        text NOT NULL,
    routes       jsonb, -- [{"prefix", "as_path"}]
    contended_at timestamptz,
    PRIMARY KEY (network_id, id)
);

-- This domain's record of one attempt at a lightpath across domains. It may outlive its LSP.
CREATE TABLE connections (
    network_id    bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id            text COLLATE "C" NOT NULL, -- the same in every domain
    as_path       bigint[],
    destination   text NOT NULL,
    customer      text COLLATE "C" NOT NULL,
    priority      smallint NOT NULL,
    mode          text NOT NULL,
    rate_mbps     bigint NOT NULL,
    bidirectional boolean NOT NULL,
    state         text NOT NULL,
    ingress       jsonb, -- null at the source
    egress        jsonb, -- null at the destination
    lit           boolean NOT NULL, -- the switches may hold something of it
    dark          boolean NOT NULL,
    fault         jsonb, -- {"asn", "cause"}
    due_at        timestamptz,
    lsp_id        bigint,
    lightpath_id  bigint,
    patch         text, -- the status of a segment that has no hops
    PRIMARY KEY (network_id, id)
);

-- The wavelength tables. A wavelength with no row is idle.
CREATE TABLE wavelength_holdings (
    network_id bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    id         text COLLATE "C" NOT NULL,
    peering    text COLLATE "C" NOT NULL,
    wavelength integer NOT NULL CHECK (wavelength >= 0),
    connection text COLLATE "C" NOT NULL,
    state      text NOT NULL CHECK (state IN ('virtual', 'reserved', 'set_up')),
    PRIMARY KEY (network_id, id),
    FOREIGN KEY (network_id, peering) REFERENCES peerings DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY (network_id, connection) REFERENCES connections DEFERRABLE INITIALLY DEFERRED
);
CREATE UNIQUE INDEX wavelength_holdings_one_firm_holder ON wavelength_holdings (network_id, peering, wavelength) WHERE state <> 'virtual';
CREATE INDEX wavelength_holdings_by_connection ON wavelength_holdings (connection, network_id);

-- With across, source and destination are the ends of this domain's segment.
ALTER TABLE lsps ADD COLUMN customer text COLLATE "C", ADD COLUMN across jsonb;

-- Whose token may read the events of an LSP. A row lasts as long as those do.
CREATE TABLE lsp_owners (
    network_id bigint NOT NULL REFERENCES networks ON DELETE CASCADE,
    subject    text COLLATE "C" NOT NULL, -- the LSP, as events name it
    customer   text COLLATE "C" NOT NULL,
    PRIMARY KEY (network_id, subject)
);
CREATE INDEX lsp_owners_by_customer ON lsp_owners (customer, network_id);

-- A token is bound to a customer by name, as it is to a node.
ALTER TABLE tokens
    ADD COLUMN customer text COLLATE "C",
    DROP CONSTRAINT tokens_only_agents_bound,
    ADD CONSTRAINT tokens_bound_by_role CHECK (
        (node IS NOT NULL) = (role = 'agent')
        AND (customer IS NULL OR role IN ('viewer', 'operator'))
        AND num_nonnulls(network) = num_nonnulls(node, customer));
