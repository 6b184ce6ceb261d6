package web

import (
	"errors"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

// An exchange is a request, and what its reply must have.
type exchange struct {
	route, body string
	code        int
	has         string
}

func expect(t *testing.T, s *Server, exchanges ...exchange) {
	t.Helper()
	for _, e := range exchanges {
		response, body := send(s, e.route, e.body)
		if response.StatusCode != e.code || !strings.Contains(body, e.has) {
			t.Errorf("%s %s: got %d %.900s, want %d with %s", e.route, e.body, response.StatusCode, body, e.code, e.has)
		}
	}
}

func TestTheRoutesOfAQuestionnaire(t *testing.T) {
	const (
		private = `"decisions": ["private=true"]`
		relaxed = `"decisions": ["private=true", "large_approve=true"]`
	)
	expect(t, serve(t, "../../examples/purchasing.yaml", Options{}), []exchange{
		{"POST /api/state", `{}`, 200, `"next":"kind","can_finish":false`},
		{"POST /api/state", `{}`, 200, `"what":"waiting"`},
		{"POST /api/state", `{` + private + `}`, 200, `"kind":"answered"`},
		{"POST /api/state", `{` + private + `}`, 200, `"private=true":"A private company: yes"`},
		{"POST /api/state", `{"decisions": ["public=true"]}`, 200, `"approval":"settled"`},
		{"POST /api/question", `{"question": "kind"}`, 200, `"single":true,"needed":true,"default":["private"]`},
		{"POST /api/question", `{"question": "how", ` + private + `}`, 200, `"forced":{"by_tender":false}`},
		{"POST /api/question", `{"question": "why"}`, 400, "there is no question"},
		{"POST /api/answer", `{"question": "kind", "facts": ["public"]}`, 200, `"public=true"`},
		{"POST /api/answer", `{"question": "kind", "facts": ["disputes"]}`, 400, "the question has no fact"},
		{"POST /api/answer", `{"question": "kind", "facts": ["public", "private"]}`, 409, `"status":"refused"`},
		{"POST /api/answer", `{"question": "kind", "facts": ["public"], ` + relaxed + `}`, 200,
			`"dropped":["large_approve=true"]`},
		{"POST /api/finish", `{"what": "questions", ` + private + `}`, 200, `"status":"complete"`},
		{"POST /api/finish", `{"what": "all"}`, 400, "what is"},
	}...)
}

func TestTheRoutesOfNodesAndFiles(t *testing.T) {
	expect(t, serve(t, travel, Options{}), []exchange{
		{"POST /api/node", `{"node": "t99"}`, 400, "there is no node"},
		{"POST /api/node", `{"node": "p3"}`, 200, `"decision":"p3=keep"`},
		{"POST /api/node", `{"node": "t3", "decisions": ["t3=block"]}`, 200, `"fixes":[["t3=block"]]`},
		{"POST /api/node", `{"node": "t3", "decisions": ["t3=block"], "replace": true}`, 200,
			`"replaces":["t3=block"]`},
		{"POST /api/download", `{"what": "variant"}`, 200, "<pnml"},
		{"POST /api/download", `{"what": "summary"}`, 200, "<h1>Travel approval</h1>"},
		{"POST /api/download", `{"what": "all"}`, 400, "what is"},
		{"POST /api/finish", `{"what": "questions"}`, 400, "with a questionnaire"},
	}...)
}

func TestNothingIsDecidedWithoutAValidVariant(t *testing.T) {
	path := testkit.Write(t, "m.yaml", testkit.Net("a: i > o")+"\nconstraints: ['!a']\n")
	expect(t, serve(t, path, Options{}),
		exchange{"GET /api/model", "", 200, `"conflict":`},
		exchange{"POST /api/decide", `{"add": ["a=hide"]}`, 409, `"status":"refused"`})
}

func TestANewTabStartsFromWhatIsSaved(t *testing.T) {
	var failure error
	s := serve(t, travel, Options{Changed: func(*session.Session) error { return failure }})
	saved := exchange{"GET /api/model", "", 200, `"decisions":["t3=block"]`}
	expect(t, s, exchange{"POST /api/decide", `{"add": ["t3=block"]}`, 200, "t3=block"}, saved)
	failure = errors.New("the disk is full")
	expect(t, s, exchange{"POST /api/decide", `{"add": ["t4=block"]}`, 200, "not saved: the disk is full"}, saved)
}
