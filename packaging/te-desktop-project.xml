<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-te-desktop-project">
    <comment>TE Desktop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="te-desktop"/>
    <glob pattern="*.teproj"/>
  </mime-type>
</mime-info>
