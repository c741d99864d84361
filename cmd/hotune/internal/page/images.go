package page

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// largestImage is the size in bytes of the largest file that a page inlines.
const largestImage = 32 << 20

var errNotImage = errors.New("it is not a PNG, JPEG, GIF, WebP, BMP or SVG image")

// inlineImage puts the file or attachment that an img element names into the element. If it
// cannot, it warns and puts a missingImage in the element's place.
func (r *renderer) inlineImage(img *html.Node) {
	source := attribute(img, "src")
	inlined, err := r.imageURL(source)
	if err != nil {
		reason := r.warn("the image %s is left out: %v", excerpt(source), err)
		replace(img, missingImage(reason))
		return
	}
	setAttribute(img, "src", inlined)
}

// missingImage returns an img element without a source. It carries the reason through the
// sanitiser, which would strip the class from a finished mark.
func missingImage(reason string) *html.Node {
	img := element("img", "")
	setAttribute(img, "title", reason)
	return img
}

// markMissingImages replaces each missingImage below root by a mark that shows its reason.
func markMissingImages(root *html.Node) {
	for _, n := range descendants(root, html.ElementNode) {
		reason := attribute(n, "title")
		if n.Data == "img" && attribute(n, "src") == "" && reason != "" {
			replace(n, element("span", "unrendered", textNode(reason)))
		}
	}
}

// imageURL returns the address by which a page shows an image. An image on the web stays there.
func (r *renderer) imageURL(source string) (string, error) {
	if strings.HasPrefix(source, "data:image/") {
		if strings.Contains(source, ";base64,") {
			return strings.Join(strings.Fields(source), ""), nil
		}
		return strings.NewReplacer(" ", "%20", "\n", "%0A", "\t", "%09").Replace(source), nil
	}
	if name, found := strings.CutPrefix(source, "attachment:"); found {
		return r.attachmentURL(name)
	}
	address, err := parseAddress(source)
	switch {
	case err != nil || source == "":
		return "", errors.New("its address cannot be read")
	case address.Scheme == "http" || address.Scheme == "https":
		return address.String(), nil
	case address.Scheme == "" && address.Host != "":
		return "https:" + address.String(), nil
	case address.Scheme != "" || strings.HasPrefix(address.Path, "/") || r.dir == "":
		return "", errors.New("give its path from the notebook's folder")
	}
	return r.fileURL(address.Path)
}

// attachmentURL returns an attachment of the current cell, whose name may be percent-encoded.
func (r *renderer) attachmentURL(name string) (string, error) {
	bundle, found := r.attachments[name]
	if decoded, err := url.PathUnescape(name); err == nil && !found {
		bundle, found = r.attachments[decoded]
	}
	if !found {
		return "", errors.New("the cell has no such attachment")
	}
	for _, mime := range slices.Sorted(maps.Keys(bundle)) {
		if strings.HasPrefix(mime, "image/") {
			return storedImageURL(bundle.Get(mime))
		}
	}
	return "", errNotImage
}

// storedImageURL returns an image that a notebook holds in base 64 or, for SVG, as text.
func storedImageURL(stored string) (string, error) {
	content, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(stored), ""))
	if err != nil {
		content = []byte(stored)
	}
	return contentURL(content)
}

// fileURL returns the image at a path from the notebook's folder. It warns if the file lies
// outside the notebook's project, since whoever gets the page gets the file.
func (r *renderer) fileURL(name string) (string, error) {
	path := filepath.Join(r.dir, filepath.FromSlash(name))
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", errors.New("there is no such file")
	case err != nil:
		return "", errors.Unwrap(err) // The page must not hold this machine's paths.
	case !info.Mode().IsRegular():
		return "", errNotImage
	case info.Size() > largestImage:
		return "", fmt.Errorf("it is larger than %d MiB", largestImage>>20)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	inlined, err := contentURL(content)
	if err != nil {
		return "", err
	}
	path = realPath(path)
	inside, err := filepath.Rel(projectOf(r.dir), path)
	if err != nil || !filepath.IsLocal(inside) {
		r.warn("the page holds a copy of %s, which is outside the notebook's folder", path)
	}
	return inlined, nil
}

// realPath returns a path from the root without symbolic links, as far as it can find one.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path
}

// projectOf returns the nearest Git repository or Go module around dir, or else dir itself.
func projectOf(dir string) string {
	dir = realPath(dir)
	for root := dir; root != filepath.Dir(root); root = filepath.Dir(root) {
		for _, mark := range []string{".git", "go.mod"} {
			if _, err := os.Stat(filepath.Join(root, mark)); err == nil {
				return root
			}
		}
	}
	return dir
}

// contentURL returns a data URL for an image. It detects the type from the content, and
// fails for anything else.
func contentURL(content []byte) (string, error) {
	mime := http.DetectContentType(content)
	switch mime {
	case "image/png", "image/jpeg", "image/gif", "image/webp":
		return dataURL(mime, content), nil
	case "image/bmp":
		// Its signature is only "BM", with which a text may start too.
		if bytes.IndexByte(content, 0) >= 0 {
			return dataURL(mime, content), nil
		}
	}
	return svgURL(content)
}

// svgURL returns a data URL for XML whose root element is svg, and fails for anything else.
func svgURL(content []byte) (string, error) {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.Strict = false
	// The name of the root is ASCII in any encoding that it can declare.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		token, err := decoder.Token()
		if err != nil {
			return "", errNotImage
		}
		switch token := token.(type) {
		case xml.CharData:
			if len(bytes.Trim(token, " \t\r\n\ufeff")) > 0 {
				return "", errNotImage
			}
		case xml.StartElement:
			if token.Name.Local != "svg" {
				return "", errNotImage
			}
			if token.Name.Space == "" { // Without its namespace a browser would draw nothing.
				const named = `<svg xmlns="http://www.w3.org/2000/svg"`
				content = bytes.Replace(content, []byte("<svg"), []byte(named), 1)
			}
			return dataURL("image/svg+xml", content), nil
		}
	}
}
