package clientcmd

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/openapi"
)

func (s *session) planCommand() *cobra.Command {
	return group("plan", "Plan demands, defragment, evacuate, and see what failures would do",
		s.planDemandsCommand(), s.planDefragmentCommand(), s.planEvacuateCommand(), s.planFailuresCommand(),
		listCommand(s, "list", "List plans, newest first", planColumns, pagesOf(s, s.api.ListPlans, nil)),
		s.planShowCommand(),
		s.onePlanCommand("apply", "Carry out a plan: all of it, or none", s.applyPlan),
		s.onePlanCommand("cancel", "Stop a running plan", s.cancelPlan),
		s.onePlanCommand("delete", "Delete a plan; what it has booked or moved stays", s.deletePlan),
		listCommand(s, "moves", "List the moves that agents are making or have yet to", queuedMoveColumns, pagesOf(s, s.api.ListMoves, nil)))
}

func (s *session) onePlanCommand(verb, short string, act idAction) *cobra.Command {
	cmd := s.idCommand(verb+" PLAN", short, s.completeFrom(pagesOf(s, s.api.ListPlans, nil), true), act)
	cmd.Example = "  pce plan " + verb + " plan-7"
	return cmd
}

func (s *session) planShowCommand() *cobra.Command {
	var asCSV, wait bool
	cmd := s.onePlanCommand("show", "Show a plan and its result", func(ctx context.Context, id string) error {
		if err := s.checkPlanOutput(asCSV); err != nil {
			return err
		}
		if wait {
			body, err := s.awaitPlan(ctx, id)
			if err != nil {
				return err
			}
			return s.printEndedPlan(body, asCSV)
		}
		body, err := bodyOf(s.api.GetPlan(ctx, s.network, id, nil))
		if err != nil {
			return err
		}
		return s.printPlan(body, asCSV)
	})
	addCSVFlag(cmd, &asCSV)
	cmd.Flags().BoolVar(&wait, "wait", false, "wait until the plan has ended; Ctrl-C leaves it running")
	return cmd
}

func addCSVFlag(cmd *cobra.Command, asCSV *bool) {
	cmd.Flags().BoolVar(asCSV, "csv", false, "print the result as CSV")
}

func (s *session) checkPlanOutput(asCSV bool) error {
	if asCSV && s.json {
		return failure.Usage("--json contradicts --csv")
	}
	return nil
}

func (s *session) applyPlan(ctx context.Context, id string) error {
	body, err := s.requestApply(ctx, id)
	if err != nil {
		return err
	}
	return show(s, body, func(applied openapi.AppliedPlan) error {
		if len(applied.LSPs) > 0 {
			return s.say("Applied %s: booked %s (%s).", id, model.Count(len(applied.LSPs), "LSP"), abridge(applied.LSPs))
		}
		return s.say("Applied %s: %s.", id, model.Count(applied.MoveCount, "move"))
	})
}

func (s *session) requestApply(ctx context.Context, id string) ([]byte, error) {
	body, err := bodyOf(s.api.ApplyPlan(ctx, s.network, id, nil, withNewKey()))
	return body, hint(err, codeOutcomeUnknown, fmt.Sprintf(`It is safe to repeat "pce plan apply %s": a plan is applied at most once.`, id))
}

func (s *session) cancelPlan(ctx context.Context, id string) error {
	body, err := bodyOf(s.api.CancelPlan(ctx, s.network, id, nil, withNewKey()))
	if err != nil {
		return err
	}
	return show(s, body, func(p openapi.PlanOutline) error {
		if p.State != openapi.PlanStateCancelled {
			return s.say("%s had already ended: its state is %s.", id, p.State)
		}
		return s.say("Cancelled %s.", id)
	})
}

func (s *session) deletePlan(ctx context.Context, id string) error {
	if _, err := bodyOf(s.api.DeletePlan(ctx, s.network, id)); err != nil {
		return err
	}
	return s.say("Deleted %s.", id)
}
