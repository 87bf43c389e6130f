package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/sheet"
)

func nameFlag(c *cobra.Command, nof *uint16, preset uint16) *cobra.Command {
	c.Flags().Uint16Var(nof, "name", preset, "the name of file, `NOF`: 1 transparent, 2 disturbance, 3 events, 4 analogue, or a fault number")
	return c
}

func (t *target) file(nof uint16) (transfer.Entry, error) {
	ioa, err := t.address(0)
	return transfer.Unlisted(transfer.Name{IOA: ioa, NOF: nof}), err
}

func (a *app) filesCommand() *cobra.Command {
	var nof uint16
	return nameFlag(a.request("files [IOA]", "List the directory, or a subdirectory", func(t *target) (_ master.Request, err error) {
		t.after = func(r master.Report) {
			for i := 0; !a.json && i < len(r.Entries); i++ {
				e, kind := r.Entries[i], r.Entries[i].Kind.String()
				if e.IsDirectory() {
					kind = "subdirectory"
				} else if e.Parent != 0 && nof == 0 { // its kind is the subdirectory's, which was not read
					kind = "file"
				}
				a.print("%8s  name %-5d %-19s %8d octets  %s", t.list.Address(e.IOA), e.NOF, kind, e.Length, strings.TrimSpace(e.Time.String()+"  "+e.Status.Marks()))
			}
		}
		var list master.List
		if len(t.args) > 0 {
			list.Of, err = t.file(nof)
		}
		return list, err
	}), &nof, 0)
}

func (a *app) getCommand() *cobra.Command {
	var nof uint16
	var path string
	return output(nameFlag(a.request("get IOA", "Download a file", func(t *target) (master.Request, error) {
		e, err := t.file(nof)
		if err != nil {
			return nil, err
		}
		// The file is written before the final acknowledgement, like its copy in the project.
		t.download = func(live *project.Live) master.Request {
			return live.Download(e, func(f transfer.File) error { return sheet.WriteBytes(path, f.Data()) })
		}
		if path == a.project {
			return nil, fmt.Errorf("%s is the project, and would be destroyed: choose another name", path)
		}
		return master.Download{File: e}, sheet.CheckTarget(path)
	}), &nof, 1), &path, true, "")
}

func (a *app) putCommand() *cobra.Command {
	var nof uint16
	return nameFlag(a.request("put IOA FILE", "Upload a file", func(t *target) (master.Request, error) {
		e, err := t.file(nof)
		if err != nil {
			return nil, err
		}
		f, err := project.LoadFile(t.args[1], e.Name)
		return master.Upload{File: f}, err
	}), &nof, 1)
}

func (a *app) deleteCommand() *cobra.Command {
	var nof uint16
	return nameFlag(a.request("delete IOA", "Delete a file in the station", func(t *target) (master.Request, error) {
		e, err := t.file(nof)
		return master.Delete{File: e.Name}, err
	}), &nof, 1)
}
