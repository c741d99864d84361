package viz

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

// save writes what encode returns for the format that the path's extension names.
func save(path string, encode func(format string) ([]byte, error)) error {
	extension := strings.ToLower(filepath.Ext(path))
	data, err := encode(strings.TrimPrefix(extension, "."))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return store.WriteFile(path, data)
}
