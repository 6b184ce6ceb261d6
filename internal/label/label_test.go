package label

import (
	"fmt"
	"slices"
	"testing"
)

func TestWhatSaysTheSame(t *testing.T) {
	for _, pair := range [][2]string{
		{"Check invoice", "check  INVOICE"},
		{"Fill in e-form", "Fill in eform"},
		{"SendInvoice", "Send invoice."},
		{"Invoice check", "Check the invoice"},
		{"Send letter of rejection", "Send rejection letter"},
		{"Checking invoices", "Check invoice"},
		{"Receive order", "Recieve order"},
		{"Decide whether to pay", "Decide wether to pay"},
		{"Send invoice", "Send invoise"},
		{"Wait 14 days", "wait 14 day"},
		{"Invoice isn't paid", "Invoice is not paid"},
		{"Die Rechnungen prüfen", "Rechnung prüfen"},
		{"审核", "审核。"},
	} {
		g := NewGlossary(pair[:1], pair[1:])
		if g.Class(pair[0]) != g.Class(pair[1]) {
			t.Errorf("%q and %q differ", pair[0], pair[1])
		}
	}
}

func TestWhatDoesNot(t *testing.T) {
	for _, c := range []struct {
		a, b   string
		likely bool
	}{
		{"Invoice approved", "Invoice not approved", false},
		{"The order is valid", "The order is invalid", false},
		{"Documents are complete", "Documents are incomplete", false},
		{"Send reminder 1", "Send reminder 2", false},
		{"Send reminder", "Send reminder 2", false},
		{"Wait 1.5 days", "Wait 5.1 days", false},
		{"Wait 15 days", "Wait 1.5 days", false},
		{"Amount > 100", "Amount < 100", false},
		{"Use plan A", "Use plan B", true},
		{"Notify employer", "Notify employee", false},
		{"Change fee", "Charge fee", false},
		{"Move from store to shop", "Move from shop to store", true},
		{"Goods paid but not sent", "Goods sent but not paid", true},
		{"Send letter of acceptance", "Send acceptance", true},
		{"?", "!", false},
		{"", "?", false},
	} {
		g := NewGlossary([]string{c.a}, []string{c.b})
		if g.Class(c.a) == g.Class(c.b) {
			t.Errorf("%q and %q are taken for the same", c.a, c.b)
		}
		if likeness := g.Likeness(c.a, c.b); likeness >= Likely != c.likely {
			t.Errorf("%q and %q have the likeness %v", c.a, c.b, likeness)
		}
	}
}

func TestWordsThatOneModelUsesAreNoSlips(t *testing.T) {
	g := NewGlossary([]string{"Find contact", "Sign contract"}, []string{"Find contract"})
	if g.Class("Find contact") == g.Class("Find contract") {
		t.Error("a contact is taken for a contract")
	}
}

func TestSlips(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"order", "ordr"}:        true,
		{"order", "odrer"}:       true,
		{"invoice", "invoise"}:   true,
		{"form", "from"}:         false, // too short
		{"state", "stage"}:       false, // too short for a wrong letter
		{"typical", "atypical"}:  false, // the first letter
		{"employer", "employee"}: false, // the last letter
		{"invoice", "invosse"}:   false, // two letters
	} {
		a, b := pair[0], pair[1]
		if isSlip(a, b) != want || isSlip(b, a) != want {
			t.Errorf("%q and %q: want %v", a, b, want)
		}
		sharesAForm := slices.ContainsFunc(withOneGap(a), func(form string) bool {
			return slices.Contains(withOneGap(b), form)
		})
		if want && !sharesAForm {
			t.Errorf("%q and %q would never be compared", a, b)
		}
	}
}

func TestSplit(t *testing.T) {
	for label, want := range map[string]string{
		"SendInvoice":      `["send" "invoice"] ""`,
		"Isn't the user's": `["is" "not" "the" "users"] ""`,
		"x != -15%":        `["x"] "≠ - 15 % "`,
		"Form A-4":         `["form" "a"] "4 "`,
		"!paid!":           `["paid"] "! "`,
	} {
		words, figures := split(label)
		if got := fmt.Sprintf("%q %q", words, figures); got != want {
			t.Errorf("%s: %s, want %s", label, got, want)
		}
	}
}
