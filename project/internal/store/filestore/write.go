package filestore

import (
	"path/filepath"
	"strings"

	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project/sheet"
)

// Write saves a file as it came. A relay's record becomes COMTRADE where the path ends in .cfg or .cff.
func Write(path string, f transfer.File, o record.Options) error {
	ext := strings.ToLower(filepath.Ext(path))
	if f.Kind != transfer.FaultRecord || (ext != ".cfg" && ext != ".cff") {
		return sheet.WriteBytes(path, f.Data())
	}
	content, err := record.Decode(f, o)
	if err != nil {
		return err
	}
	return WriteCOMTRADE(path, content.Waveforms[0], record.Edition{})
}

// WriteCOMTRADE writes a CFF, or else a CFG. That gets its DAT first, so that it never appears without one.
func WriteCOMTRADE(path string, w *record.Waveform, e record.Edition) error {
	if strings.EqualFold(filepath.Ext(path), ".cff") {
		return sheet.WriteBytes(path, w.CFF(e.Binary))
	}

	cfg, dat := w.COMTRADE(e)
	if err := sheet.CheckTarget(path); err != nil {
		return err
	}
	if err := sheet.WriteBytes(datPath(path), dat); err != nil {
		return err
	}
	return sheet.WriteBytes(path, cfg)
}

func datPath(cfgPath string) string {
	ext := filepath.Ext(cfgPath)
	stem := strings.TrimSuffix(cfgPath, ext)
	if ext == ".CFG" {
		return stem + ".DAT"
	}
	return stem + ".dat"
}
