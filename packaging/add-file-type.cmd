@echo off
rem Lets the standalone app in this folder open .teproj files, for this user of Windows.
setlocal
set "program=%~dp0te-desktop-window.exe"
set "classes=HKCU\Software\Classes"
reg add "%classes%\.teproj" /ve /d "TEDesktop.Project" /f
reg add "%classes%\TEDesktop.Project" /ve /d "TE Desktop project" /f
reg add "%classes%\TEDesktop.Project\DefaultIcon" /ve /d "%program%,0" /f
reg add "%classes%\TEDesktop.Project\shell\open\command" /ve /d "\"%program%\" \"%%1\"" /f
