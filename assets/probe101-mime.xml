<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-probe101-project">
    <comment>Probe101 project</comment>
    <icon name="probe101"/>
    <glob pattern="*.p101"/>
  </mime-type>
</mime-info>
