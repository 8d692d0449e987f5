package clientcmd

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/api"
	"pce/internal/model"
	"pce/openapi"
)

func TestSlotList(t *testing.T) {
	var slots slotList
	if err := slots.Set("0, 4-6,9"); err != nil || !slices.Equal(slots, slotList{0, 4, 5, 6, 9}) || slots.String() != "0,4-6,9" {
		t.Errorf("got %v, error %v", []int(slots), err)
	}
	for _, bad := range []string{"", "-1", "7-4", "a", "1-", "0-9999999999"} {
		if new(slotList).Set(bad) == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestParseExpiry(t *testing.T) {
	now := time.Date(2030, 1, 1, 6, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"90m": "2030-01-01 07:30:00", "31d": "2030-02-01 06:00:00",
		"2031-05-06": "2031-05-06 00:00:00", "2031-05-06T12:00:00+02:00": "2031-05-06 10:00:00",
		"2031-05-06 22:30": "2031-05-06 22:30:00",
	} {
		if got, err := parseExpiry(text, now); err != nil || got.UTC().Format(time.DateTime) != want {
			t.Errorf("%s gave %v (%v), want %s", text, got, err, want)
		}
	}
	if _, err := parseExpiry("soon", now); err == nil {
		t.Error("a word was accepted")
	}
}

func TestSpectrumBarShowsTheStrongestUseOfEitherDirection(t *testing.T) {
	link := openapi.LinkOccupancy{Slots: 95, Directions: []openapi.DirectionOccupancy{
		{Runs: []openapi.SlotRun{{Slot: 1, Slots: 1, Use: openapi.SlotUseWorking}, {Slot: 94, Slots: 1, Use: openapi.SlotUseBlocked}}},
		{Runs: []openapi.SlotRun{{Slot: 0, Slots: 4, Use: openapi.SlotUseSharedBackup}, {Slot: 6, Slots: 1, Use: openapi.SlotUseDedicatedBackup}}},
	}}
	if got, want := spectrumBar(link), "#s.d"+strings.Repeat(".", 43)+"x"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAQueuedMoveShowsTheRouteThatChanges(t *testing.T) {
	on := func(slot int) *model.NamedRoute {
		return &model.NamedRoute{Slots: 1, Hops: []model.NamedHop{{From: "A", To: "B", Slot: slot}}}
	}
	for to, want := range map[model.Placement]string{
		{Working: on(2), Backup: on(1)}: "[working A > B @ 0 A > B @ 2]",
		{Working: on(0), Backup: on(3)}: "[backup A > B @ 1 A > B @ 3]",
	} {
		row := queuedMoveColumns.row(api.QueuedMove{From: model.Placement{Working: on(0), Backup: on(1)}, To: to})
		if got := fmt.Sprint(row[2:5]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
