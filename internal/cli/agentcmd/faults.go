package agentcmd

import (
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/agent/emulated"
	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/cli/labconsole"
)

func (r remote) faultCommands() []*cobra.Command {
	onLink := func(op labconsole.Op, short, done string) *cobra.Command {
		return leaf(string(op)+" LINK", short, func(cmd *cobra.Command, args []string) error {
			return r.order(cmd, labconsole.Request{Op: op, Link: args[0]}, done, args[0])
		})
	}
	onNode := func(op labconsole.Op, short, done string) *cobra.Command {
		return leaf(string(op)+" NODE", short, func(cmd *cobra.Command, args []string) error {
			return r.order(cmd, labconsole.Request{Op: op, Node: args[0]}, done, args[0])
		})
	}
	return []*cobra.Command{
		onLink(labconsole.OpCut, "Cut the fibre of a link or a peering", "Cut %q."),
		onLink(labconsole.OpRepair, "Repair a fibre", "Repaired %q."),
		onNode(labconsole.OpFail, "Fail a node's whole switch", "The switch of %q has failed."),
		onNode(labconsole.OpRecover, "End the failure of a switch", "The switch of %q works."),
		r.restartCommand(), r.rejectCommand(), r.foreignCommand(), r.loseCommand(),
	}
}

// order has the lab do something, and says that it has. With --json it prints nothing.
func (r remote) order(cmd *cobra.Command, request labconsole.Request, done string, args ...any) error {
	if _, asJSON, err := r.ask(cmd, request); err != nil || asJSON {
		return err
	}
	return display.Line(cmd.OutOrStdout(), done, args...)
}

func (r remote) restartCommand() *cobra.Command {
	var downtime time.Duration
	cmd := leaf("restart NODE", "Restart a node's agent, and leave its switch running", func(cmd *cobra.Command, args []string) error {
		if downtime < 0 {
			return failure.Usage("--downtime cannot be negative")
		}
		request := labconsole.Request{Op: labconsole.OpRestart, Node: args[0], Downtime: downtime}
		return r.order(cmd, request, "Restarted the agent of %q.", args[0])
	})
	cmd.Flags().DurationVar(&downtime, "downtime", 0, "`time` for which the node has no agent")
	return cmd
}

func (r remote) rejectCommand() *cobra.Command {
	var count uint16
	var off bool
	cmd := leaf("reject NODE", "Make a switch reject new cross-connects", func(cmd *cobra.Command, args []string) error {
		request, what := labconsole.Request{Op: labconsole.OpReject, Node: args[0], Count: emulated.Always}, "every new cross-connect, until --off"
		if off || cmd.Flags().Changed("count") {
			request.Count, what = int(count), fmt.Sprintf("%d more of its commands", count)
		}
		if request.Count == 0 {
			return r.order(cmd, request, "The switch of %q takes new cross-connects again.", args[0])
		}
		return r.order(cmd, request, "The switch of %q will reject %s.", args[0], what)
	})
	cmd.Flags().Uint16Var(&count, "count", 0, "reject only this `number` of commands (default all)")
	cmd.Flags().BoolVar(&off, "off", false, "stop rejecting")
	cmd.MarkFlagsMutuallyExclusive("count", "off")
	return cmd
}

func (r remote) foreignCommand() *cobra.Command {
	var slots int
	var drop bool
	cmd := leaf("foreign NODE LINK SLOT", "Put light that no agent made on a slot of a switch", func(cmd *cobra.Command, args []string) error {
		op, done := labconsole.OpHoldForeign, "The switch of %q holds foreign light on slot %d of %q."
		if drop {
			op, done = labconsole.OpDropForeign, "The switch of %q has dropped the foreign light on slot %d of %q."
		}
		return r.orderOnSlot(cmd, labconsole.Request{Op: op, Slots: slots}, args, done)
	})
	cmd.Flags().IntVar(&slots, "slots", 1, "`number` of adjacent slots that it takes")
	cmd.Flags().BoolVar(&drop, "drop", false, "remove the light instead")
	cmd.MarkFlagsMutuallyExclusive("slots", "drop")
	return cmd
}

func (r remote) loseCommand() *cobra.Command {
	return leaf("lose NODE LINK SLOT", "Make a switch lose the cross-connects on a slot", func(cmd *cobra.Command, args []string) error {
		return r.orderOnSlot(cmd, labconsole.Request{Op: labconsole.OpLose}, args, "The switch of %q has lost its cross-connects on slot %d of %q.")
	})
}

func (r remote) orderOnSlot(cmd *cobra.Command, request labconsole.Request, args []string, done string) error {
	slot, err := strconv.ParseUint(args[2], 10, 16)
	if err != nil {
		return failure.Usage("the slot is %q; it must be a number, counted from 0", args[2])
	}
	request.Node, request.Link, request.Slot = args[0], args[1], int(slot)
	return r.order(cmd, request, done, request.Node, request.Slot, request.Link)
}
