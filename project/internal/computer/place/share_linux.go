package place

import (
	"strings"

	"golang.org/x/sys/unix"
)

func isShare(folder string) bool {
	var fs unix.Statfs_t
	if unix.Statfs(folder, &fs) != nil {
		return false
	}
	switch uint32(fs.Type) {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC:
		return true
	}
	return strings.Contains(folder, "/gvfs/") // where the desktop mounts shares
}
