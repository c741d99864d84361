package kernel

import (
	"context"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/internal/display"
)

// execute runs a cell, publishes its outputs and returns the reply.
func (k *kernel) execute(ctx context.Context, r *request) object {
	ctx, interrupt := context.WithCancelCause(ctx)
	defer interrupt(nil)
	k.mutex.Lock()
	k.interrupt = interrupt
	k.mutex.Unlock()

	out := output{kernel: k, request: r}
	if !r.content.Silent && r.content.StoreHistory {
		k.count++
	}
	out.publish("execute_input", object{"code": r.content.Code, "execution_count": k.count})
	cell, err := runner.Parse(k.count, r.content.Code)
	if err == nil {
		_, err = k.session.Execute(ctx, cell, nil, out)
	}
	if err == nil {
		return object{
			"status":           "ok",
			"execution_count":  k.count,
			"payload":          []any{},
			"user_expressions": object{},
		}
	}
	failure := object{
		"ename":     "error",
		"evalue":    err.Error(),
		"traceback": strings.Split(err.Error(), "\n"),
	}
	out.publish("error", failure)
	failure["status"] = "error"
	failure["execution_count"] = k.count
	return failure
}

// output is the runner.Sink of one execution.
type output struct {
	kernel  *kernel
	request *request
}

func (o output) publish(kind string, content object) {
	if !o.request.content.Silent {
		o.kernel.publish(o.request, kind, content)
	}
}

func (o output) Stream(name, text string) {
	o.publish("stream", object{"name": name, "text": text})
}

func (o output) Display(m display.Message) {
	kind := "display_data"
	transient := object{}
	if m.ID != "" {
		if o.kernel.shown[m.ID] {
			kind = "update_display_data"
		}
		transient["display_id"] = m.ID
		o.kernel.shown[m.ID] = true
	}
	o.publish(kind, object{"data": m.Data, "metadata": object{}, "transient": transient})
}
