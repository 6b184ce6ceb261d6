package web

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

// A tab is a page in a real browser.
type tab struct {
	*testing.T
	ctx context.Context
	url string
}

func visit(t *testing.T, model string) tab {
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("WHITTLE_NEED_BROWSER") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WindowSize(1400, 900),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(time.Minute))
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	return tab{t, ctx, serve(t, model, Options{}).URL}.another()
}

func (p tab) another() tab {
	ctx, cancel := chromedp.NewContext(p.ctx)
	p.Cleanup(cancel)
	p.ctx = ctx
	p.do(chromedp.Navigate(p.url))
	return p
}

// do acts, and waits for the page to come to rest.
func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, append(actions, chromedp.WaitReady(chromedp.CSS(`body[aria-busy="false"]`)))...); err != nil {
		p.Fatal(err)
	}
}

func (p tab) eval(script string) string {
	p.Helper()
	return testkit.Must(chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")")))
}

func (p tab) click(selectors ...string) {
	p.Helper()
	for _, selector := range selectors {
		if p.eval(fmt.Sprintf("document.querySelector(%q)", selector)) == "null" {
			p.Fatalf("the page has no %s:\n%s", selector, p.eval("document.querySelector('aside').innerText"))
		}
		p.do(chromedp.Click(chromedp.CSS(selector)))
	}
}

func (p tab) decide(decision string) {
	p.Helper()
	id, _, _ := strings.Cut(decision, "=")
	p.click(`#reference [data-id="`+id+`"] .shape`, `button[data-decision="`+decision+`"]`)
}

func (p tab) shows(selector, want string) {
	p.Helper()
	if got := p.eval(fmt.Sprintf("document.querySelector(%q)?.textContent", selector)); !strings.Contains(got, want) {
		p.Fatalf("%s shows %q, without %q", selector, got, want)
	}
}

func (p tab) marked(class string, want ...string) {
	p.Helper()
	got := strings.Fields(p.eval(`[...document.querySelectorAll("#reference .node.` + class + `")].map(n => n.dataset.id).sort().join(" ")`))
	if !slices.Equal(got, want) {
		p.Fatalf("%s: got %v, want %v", class, got, want)
	}
}

func TestQuestionnaireToADownloadedVariant(t *testing.T) {
	p, folder := visit(t, "../../examples/purchasing.yaml"), t.TempDir()
	p.click(`input[value="public"]`, "#questions .primary")
	for answers := 1; p.eval(`document.querySelector("#questions form")`) != "null"; answers++ {
		if p.click("#questions .primary"); answers > 6 {
			t.Fatal("the questions do not end")
		}
	}
	p.shows("#questions", "6 of 6 questions done")
	p.shows("#count", "1 variant")
	p.click("#show-variant")
	p.shows("#variant-note", "The finished variant.")
	testkit.Must(chromedp.Call(p.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}))
	p.click("#download-variant")
	path := filepath.Join(folder, "purchasing-variant.bpmn")
	for info, err := os.Stat(path); (err != nil || info.Size() == 0) && p.ctx.Err() == nil; info, err = os.Stat(path) {
		time.Sleep(20 * time.Millisecond)
	}
	r := testkit.Must(check.File(t.Context(), path, check.Options{}))[0]
	if _, tenders := r.Model.Index()["tender"]; !tenders || r.Faulty() || r.Undecided() {
		t.Errorf("tenders: %v, findings: %v", tenders, r.Findings)
	}
}

func TestRefusalFixReloadAndSecondTab(t *testing.T) {
	p := visit(t, travel)
	p.decide("t3=block")
	p.click(`#reference [data-id="t8"] .shape`)
	p.do(chromedp.Focus(chromedp.CSS(`button[data-decision="t8=block"]`)))
	p.marked("preview", "p3", "p6", "t10", "t5", "t6", "t8")
	p.do(chromedp.KeyEvent(kb.Enter))
	p.marked("removed", "p3", "p6", "t10", "t3", "t5", "t6", "t8")

	p.do(chromedp.Focus(chromedp.CSS("#search")), chromedp.KeyEvent("update"+kb.Enter))
	p.shows(`.impossible[data-decision="t5=allow"]`, "Take back “Prepare form (assistant): remove”")
	p.click(`.impossible[data-decision="t5=allow"] .fix`)
	p.marked("removed", "p6", "t10", "t6", "t8")

	other := p.another()
	other.marked("removed")
	other.decide("t2=block")
	testkit.Must(chromedp.Call(p.ctx, cdppage.BringToFront, cdp.Empty{}))
	p.do(chromedp.Reload())
	p.marked("removed", "p6", "t10", "t6", "t8")
	p.click("#tab-decisions", "#decisions li button")
	p.marked("removed")
}

func TestReplayATrace(t *testing.T) {
	p := visit(t, "../../examples/claims.yaml")
	p.click("#tab-findings", ".finding .next")
	p.marked("firing", "register")
	p.shows(".finding .step", "Step 1 of 3: Register claim")
	p.click(".finding .next", ".finding .next", ".finding .next")
	p.shows(".finding .step", "Here it goes wrong.")
	if p.eval(`document.querySelectorAll(".node.fired").length + " " + !!document.querySelector(".node.fault")`) != "3 true" {
		t.Error("the run and its fault are not on the diagram")
	}
}

func TestLabelsStayText(t *testing.T) {
	const label = `<script>window.ran=1</script><img src=x>`
	p := visit(t, testkit.Write(t, "m.yaml", "whittle: 1\nname: "+label+"\nnet:\n  a: {label: '"+label+"', in: [i], out: [o]}\n"))
	p.decide("a=hide")
	for _, selector := range []string{"#name", "#points h2", "#decisions", `[data-id="a"] title`} {
		p.shows(selector, label)
	}
	if got := p.eval(`[window.ran, document.scripts.length, document.images.length]`); got != ",1,1" {
		t.Errorf("ran, scripts and images: %s", got)
	}
}

func TestAClickKeepsTheLayoutOfALargeModel(t *testing.T) {
	p := visit(t, testkit.Write(t, "m.yaml", testkit.Nested(1, 1000, 0)))
	before := p.eval(`(window.drawn = document.querySelector("#reference svg"), window.changes = 0, new MutationObserver(list =>
		window.changes += list.filter(m => ["d", "x", "y", "cx", "cy"].includes(m.attributeName) || [...m.addedNodes].some(n => n.nodeType == 1)).length)
		.observe(drawn, {subtree: true, childList: true, attributes: true}), document.getElementById("count").textContent)`)
	p.click("#points li button", `button[data-decision$="=hide"]`)
	if got := p.eval(`[drawn.isConnected, changes, document.querySelectorAll(".node.decided").length]`); got != "true,0,1" {
		t.Errorf("same drawing, changes to its shapes, decided nodes: %s", got)
	}
	if after := p.eval(`document.getElementById("count").textContent`); after == before {
		t.Errorf("the count is still %s", after)
	}
}

func TestADecisionShowsTheMessagesThatItRemoves(t *testing.T) {
	p := visit(t, "../../examples/ordering.bpmn")
	p.decide("send_invoice=hide")
	p.shows("body", "Removes the message 'invoice' from 'Send invoice' to 'Receive invoice'")
	p.shows("body", "'Receive invoice' waits for a message from 'Send invoice', which you hid.")
	if got := p.eval(`[...document.querySelectorAll("#reference [data-message].removed")].map(m => m.dataset.message)`); got != "invoice" {
		t.Errorf("the removed messages are %q", got)
	}
}
