package filestore

import (
	"os"
	"path/filepath"
	"strings"

	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project/sheet"
)

// LoadFile reads a file from disk for an upload or an offer.
func LoadFile(path string, name transfer.Name) (transfer.File, error) {
	f := transfer.File{Entry: transfer.Unlisted(name)}
	data, err := sheet.ReadFile(path, transfer.MaxFile)
	if err == nil {
		f.Sections, err = transfer.Split(data)
	}
	return f, err
}

// ReadRecord reads a record from disk: a downloaded file, a CFF, a zip, or a
// CFG or DAT with the other beside it.
func ReadRecord(path string, kind transfer.Kind, o record.Options) (transfer.File, record.Content, error) {
	f := transfer.File{Entry: transfer.Entry{Kind: kind}}
	for _, name := range partsOf(path) {
		data, err := sheet.ReadFile(name, record.MaxOctets)
		if err != nil {
			return f, record.Content{}, err
		}
		f.Sections = append(f.Sections, data)
	}
	if info, err := os.Stat(path); err == nil {
		o.Day = info.ModTime()
	}
	if len(f.Sections) == 1 {
		content, err := record.Decode(f, o)
		return f, content, err
	}

	w, err := o.ReadCOMTRADE(f.Sections[0], f.Sections[1])
	if err != nil {
		return f, record.Content{}, err
	}
	if name := sibling(path, ".hdr"); name != "" {
		header, _ := sheet.ReadFile(name, record.MaxOctets) // the record is whole without it
		w.SetHeader(header)
	}
	return f, record.Content{Kind: transfer.Transparent, Waveforms: []*record.Waveform{w}}, nil
}

// partsOf returns a CFG and its DAT if the path names one of such a pair, and else the path.
func partsOf(path string) []string {
	ext := strings.ToLower(filepath.Ext(path))
	cfg := sibling(path, ".cfg")
	dat := sibling(path, ".dat")
	if (ext == ".cfg" || ext == ".dat") && cfg != "" && dat != "" {
		return []string{cfg, dat}
	}
	return []string{path}
}

// sibling finds the file with the same stem and that extension, in either case.
func sibling(path, ext string) string {
	for _, e := range []string{ext, strings.ToUpper(ext)} {
		name := strings.TrimSuffix(path, filepath.Ext(path)) + e
		if _, err := os.Stat(name); err == nil {
			return name
		}
	}
	return ""
}
