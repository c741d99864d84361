package viz

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

var errNoTable = errors.New("a CSV needs lines or points that all share their x values")

func (f *Figure) csv() ([]byte, error) {
	header := []string{f.plots[0].x.label}
	var columns [][]float64
	for _, p := range f.plots {
		if p.err != nil {
			return nil, p.err
		}
		for _, s := range p.series {
			if s.kind != line && s.kind != points {
				continue
			}
			if columns == nil {
				columns = [][]float64{s.x}
			}
			if !slices.Equal(s.x, columns[0]) {
				return nil, errNoTable
			}
			header, columns = append(header, cmp.Or(s.name, p.y.label)), append(columns, s.y)
		}
	}
	if columns == nil {
		return nil, errNoTable
	}
	rows := make([][]string, 1+len(columns[0]))
	for j, column := range columns {
		rows[0] = append(rows[0], store.TextCell(strings.ToLower(header[j])))
		for i, v := range column {
			rows[1+i] = append(rows[1+i], strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	return store.CSV(rows), nil
}
