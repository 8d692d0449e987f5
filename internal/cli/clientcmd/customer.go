package clientcmd

import (
	"github.com/spf13/cobra"

	"pce/internal/cli/flagx"
	"pce/openapi"
)

var customerColumns = columns[openapi.Customer]{
	headings: []any{"ID", "SERVICE", "PRIORITY", "SETUP PRIORITY"},
	row:      func(c openapi.Customer) []any { return []any{c.ID, c.Service, c.Priority, c.SetupPriority} },
}

func (s *session) customerCommand() *cobra.Command {
	return group("customer", "List and edit those whom the network serves",
		listCommand(s, "list", "List the customers", customerColumns, pagesOf(s, s.api.ListCustomers, nil)),
		s.customerSetCommand(),
		s.idCommand("delete CUSTOMER", "Delete a customer", s.completeCustomers(),
			deleting(s, s.api.DeleteCustomer, "Deleted customer %q. Revoke its tokens before the id serves another.")))
}

func (s *session) customerSetCommand() *cobra.Command {
	var changes openapi.CustomerInput
	edit := editorOf(s, "customer", s.api.GetCustomer, s.api.PutCustomerWithBody, "service", "priority")
	cmd := leaf(s.completeCustomers(), &cobra.Command{
		Use:   "set CUSTOMER",
		Short: "Change a customer's service or priority, or add a customer",
		Example: `  pce customer set acme --create --priority 2
  pce customer set acme --service none`,
		RunE: setting(s, edit, &changes, s.printCustomer),
	})
	flagx.Int(cmd.Flags(), &changes.Priority, "priority", "from 0 (low, the default) to 2 (high)")
	flagx.Text(cmd.Flags(), &changes.Service, "service", "`service`: lightpath (default), or none, which keeps its LSPs and admits no more")
	edit.addFlags(cmd)
	completeFlag(cmd, "service", completeEnum("CustomerService"))
	return cmd
}

func (s *session) printCustomer(c openapi.Customer) error {
	return tableOf([]openapi.Customer{c}, customerColumns.row, customerColumns.headings...).Print(s.out)
}
