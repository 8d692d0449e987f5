package simcmd

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/internal/sim"
)

func parsePolicies(names []string) ([]sim.Policy, error) {
	if len(names) == 0 || len(names) > maxPolicies {
		return nil, failure.Usage("--policy names %d policies; it takes from 1 to %d", len(names), maxPolicies)
	}
	var policies []sim.Policy
	for _, name := range names {
		policy, err := parsePolicy(strings.TrimSpace(name))
		if err != nil {
			return nil, failure.Usage("--policy %.40q: %w", name, err)
		}
		if slices.ContainsFunc(policies, func(other sim.Policy) bool { return other.Name == policy.Name }) {
			return nil, failure.Usage("--policy names %s twice", policy.Name)
		}
		policies = append(policies, policy)
	}
	return policies, nil
}

func parsePolicy(text string) (sim.Policy, error) {
	name, options, hasOptions := strings.Cut(text, ":")
	switch algorithm := model.Algorithm(name); {
	case algorithm == model.AlgorithmKSPFF:
		count, word, _ := strings.Cut(options, ":")
		routes, err := strconv.Atoi(cmp.Or(count, "5"))
		order := cmp.Or(model.KSPOrder(word), model.OrderKm)
		if err != nil || routes < 1 || routes > model.MaxKSPRoutes || (order != model.OrderKm && order != model.OrderHops) {
			return sim.Policy{}, fmt.Errorf("write ksp-ff:ROUTES:ORDER, with 1 to %d routes in order of km or hops", model.MaxKSPRoutes)
		}
		return sim.FirstFit(routes, order), nil
	case algorithm == model.AlgorithmJVWR && hasOptions:
		weight, err := splitNumbers(options)
		if err != nil || len(weight) != 1 || weight[0] < 0 {
			return sim.Policy{}, errors.New("write jvwr:LENGTH_WEIGHT, with a weight of zero or more")
		}
		return sim.WeightedJVWR(weight[0]), nil
	case !hasOptions && slices.Contains([]model.Algorithm{model.AlgorithmPriced, model.AlgorithmShortest, model.AlgorithmJVWR, model.AlgorithmFIR}, algorithm):
		return sim.Named(algorithm), nil
	}
	return sim.Policy{}, errors.New("the policies are priced, shortest, fir, jvwr[:LENGTH_WEIGHT] and ksp-ff[:ROUTES[:km|hops]]")
}
