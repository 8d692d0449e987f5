package clientcmd

import (
	"bytes"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"pce/internal/api"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/service"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
	"pce/openapi"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// operator runs commands against a real server that has the network "net": a link from A to B.
type operator struct {
	*testing.T
	service *service.Service
	url     string
}

const operatorSecret = "the-admin-secret-of-the-client-tests"

func newOperator(t *testing.T, importFlags string) operator {
	svc, err := service.Open(t.Context(), service.Config{DatabaseURL: storetest.URL(t), AdminToken: operatorSecret})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(svc.Close)
	server := httptest.NewServer(api.New(api.Config{Service: svc}))
	t.Cleanup(server.Close)
	o := operator{t, svc, server.URL}
	o.want("import - --slots 4 "+importFlags, "", "Created")
	return o
}

// want runs a command, and checks the code of its error and, with runs of spaces as one, its output.
func (o operator) want(line, code string, parts ...string) string {
	o.Helper()
	var out bytes.Buffer
	root := &cobra.Command{SilenceErrors: true, SilenceUsage: true}
	root.AddGroup(&cobra.Group{ID: "client"})
	AddTo(root, "client")
	root.SetIn(strings.NewReader("a,z\nA,B\n"))
	root.SetOut(&out)
	root.SetErr(&bytes.Buffer{})
	root.SetArgs(append(strings.Fields(line), "--server", o.url, "--token", operatorSecret, "--network", "net"))
	if err := root.ExecuteContext(o.Context()); (err != nil || code != "") && !hasCode(err, code) {
		o.Fatalf("%s: got %v, want the code %q", line, err, code)
	}
	text := strings.Join(strings.Fields(out.String()), " ")
	for _, part := range parts {
		if !strings.Contains(text, part) {
			o.Errorf("%s: %q is missing from:\n%s", line, part, &out)
		}
	}
	return text
}

// runAgent connects an agent that gives each new route a status and releases what it is told to.
func (o operator) runAgent(secret string, status model.RouteStatus) *service.Channel {
	o.Helper()
	principal, err := o.service.Authenticate(o.Context(), secret)
	if err != nil {
		o.Fatal(err)
	}
	channel, err := o.service.Connect(o.Context(), principal)
	if err != nil {
		o.Fatal(err)
	}
	go func() {
		for message, err := channel.Next(); err == nil; message, err = channel.Next() {
			report := control.Report{Node: &model.Condition{Foreign: []model.SlotRun{{Link: "A-B", Slot: 3, Slots: 1}}}}
			for _, tunnel := range message.Desired.Tunnels {
				said := control.RouteStatus{Instance: tunnel.Routes[0].Instance, Status: status}
				if tunnel.Routes[0].Release {
					said.Status = model.RouteReleased
				}
				report.Tunnels = append(report.Tunnels, control.TunnelStatus{Lightpath: tunnel.Lightpath, Active: said.Instance, Routes: []control.RouteStatus{said}})
			}
			_ = channel.Receive(control.FromAgent{Report: &report}, 1) // Next tells of the end
		}
	}()
	return channel
}

func TestNetworkSetChangesOnlyWhatIsGiven(t *testing.T) {
	o := newOperator(t, "")
	o.want("network set", "usage")
	o.want("network set --crankback-at nowhere", "invalid_value")
	o.want("network set --signalling agents --crankback-retries 0", "", "Signalling agents", "Wait to restore (s) 5", "Crankback retries 0")
	o.want("network set --wait-to-restore-s 60 --crankback-at source", "", "Crankback at source", "Crankback retries 0")
	o.want("network set --signalling none --unset crankback-retries", "", "Wait to restore (s) 60", "Crankback at source", "Crankback retries 3")
	o.want("link set A-B --a-interface 7", "", "A interface 7 Z interface -")
	o.want("lsp create A B --wait", "", "State reserved")
}

func TestNoFlagIsPassedOver(t *testing.T) {
	o := newOperator(t, "")
	for _, line := range []string{
		"lsp list --link=", "lsp create A B --idempotency-key=", "lsp create A B --diverse-from=", "import - --equipment=",
		"domain set --asn 1 --prefixes=", "token create everywhere --role operator",
	} {
		o.want(line, "usage")
	}
	o.want("occupancy --link B-A", "not_found")
}

func TestDotsServeAsIDs(t *testing.T) {
	o := newOperator(t, "")
	for _, id := range []string{".", ".."} {
		o.want("node set --create "+id, "", "Node "+id+" Kind")
		o.want("node down "+id, "", "down")
		o.want("node delete "+id, "", "Deleted")
	}
}

func TestCommandsFollowAnAgent(t *testing.T) {
	o := newOperator(t, "--signalling agents")
	o.want("token create a --role agent", "usage")
	o.want("token create a --node A", "usage")
	o.want("token create a --role agent --node Z", "not_found")
	secret := o.want("token create a --role agent --node A", "")
	o.want("token list", "", "net A")
	o.want("lsp create A B --wait=20ms", "timeout")

	agent := o.runAgent(secret, model.RouteUp)
	o.want("lsp create A B --wait", "", "State up", "Working route (up)")
	o.want("agents", "", "A connected", "foreign light on A-B slot 3", "B never connected")
	o.want("node set A --converts", "", "Agent connected")
	o.want("lsp delete lsp-2 --wait", "", "Released lsp-2.")

	agent.Close(os.ErrClosed)
	o.want("lsp delete lsp-1", "", "Releasing lsp-1")
	o.want("lsp delete lsp-1 --wait=20ms", "timeout")
	o.want("lsp delete lsp-1 --force", "", "Released lsp-1.")
	o.want("occupancy", "", "2/4 c..f", "f foreign light")

	o.runAgent(secret, model.RouteFailed)
	o.want("lsp create A B --wait", "not_up", "State failed")
}

func TestASwitchIsOKOnlyOnItsAgentsWord(t *testing.T) {
	for agent, want := range map[openapi.Agent]string{
		{}:                "",
		{Connected: true}: "no report yet",
		{Connected: true, Condition: &openapi.SwitchCondition{}}:                "no report yet",
		{Connected: true, Condition: &openapi.SwitchCondition{}, Generation: 1}: "ok",
	} {
		if got := strings.Join(findings(agent), ", "); got != want {
			t.Errorf("%+v: got %q, want %q", agent, got, want)
		}
	}
}
