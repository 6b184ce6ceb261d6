package connector

import "context"

func (r *reduced) soundWithoutLoops(ctx context.Context) (sound, decided bool) { return false, false }
