package narx

import "errors"

// Progress is told now and then how far a stage of long work has come.
type Progress func(stage string, done, total int)

var errNilContext = errors.New("the context is nil; pass context.Background() for none")
