package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/session"
)

type api struct {
	Options
	turn   chan struct{}    // the compiled model takes one request at a time
	blank  *session.Session // without decisions; made when first needed
	latest *session.Session // after the latest change
	first  []string         // the decisions that the server was started with
	model  *modelView       // made when first needed
}

// A request holds the fields of every route.
type request struct {
	Decisions []string `json:"decisions"`
	Add       []string `json:"add"`
	Retract   []string `json:"retract"`
	Question  string   `json:"question"`
	Facts     []string `json:"facts"`
	Node      string   `json:"node"`
	What      string   `json:"what"`
	Format    string   `json:"format"`
}

// A download is a reply that is a file.
type download struct {
	name string
	data []byte
}

type handler func(ctx context.Context, s *session.Session, r request) (any, error)

func newAPI(s *session.Session, o Options) *api {
	return &api{Options: o, turn: make(chan struct{}, 1), latest: s, first: s.Decisions()}
}

func (a *api) register(routes *http.ServeMux) {
	for pattern, h := range map[string]handler{
		"GET /api/model": a.describe, "POST /api/state": a.state, "POST /api/decide": a.decide, "POST /api/answer": a.answer,
		"POST /api/finish": a.finish, "POST /api/node": a.node, "POST /api/question": a.question,
		"POST /api/variant": a.variant, "POST /api/download": a.download,
	} {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { a.serve(w, r, h) })
	}
}

func reply(w http.ResponseWriter, code int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	json.NewEncoder(w).Encode(value) // if the client has gone, there is nobody to tell
}

func fail(w http.ResponseWriter, code int, message string) {
	reply(w, code, map[string]string{"error": message})
}

func (a *api) serve(w http.ResponseWriter, r *http.Request, h handler) {
	var req request
	if r.Method == http.MethodPost {
		body, err := io.ReadAll(r.Body)
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			fail(w, http.StatusRequestEntityTooLarge, "the request is larger than 1 MB")
			return
		}
		if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
			fail(w, http.StatusUnsupportedMediaType, "send application/json")
			return
		}
		if err = errors.Join(err, json.Unmarshal(body, &req)); err != nil {
			fail(w, http.StatusBadRequest, "malformed request: "+err.Error())
			return
		}
	}
	ctx, cancel := context.WithTimeout(r.Context(), a.Timeout)
	defer cancel()
	result, err := a.handle(ctx, req, h)
	conflict, refused := errors.AsType[*session.Conflict](err)
	switch file, isFile := result.(download); {
	case refused:
		reply(w, http.StatusConflict, map[string]any{"status": "refused", "conflict": conflict})
	case engine.IsLimit(err):
		fail(w, http.StatusServiceUnavailable, engine.Limit(err))
	case err != nil:
		fail(w, http.StatusBadRequest, err.Error())
	case isFile:
		w.Header().Set("Content-Type", "application/octet-stream")
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": file.name}))
		w.Write(file.data)
	default:
		reply(w, http.StatusOK, result)
	}
}

func (a *api) handle(ctx context.Context, r request, h handler) (result any, err error) {
	select {
	case a.turn <- struct{}{}:
		defer func() { <-a.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	decisions := slices.DeleteFunc(r.Decisions, func(d string) bool { return slices.Contains(r.Retract, d) })
	if slices.Equal(decisions, a.latest.Decisions()) {
		return h(ctx, a.latest.Fork(), r)
	}
	if a.blank == nil {
		if a.blank, err = a.latest.Start(ctx); err != nil {
			return nil, err
		}
	}
	s := a.blank.Fork()
	if _, err := s.Decide(ctx, decisions...); err != nil {
		return nil, err
	}
	return h(ctx, s, r)
}
