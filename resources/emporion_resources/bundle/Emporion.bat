@echo off
rem Installs Emporion once, with no internet, and opens it.
setlocal
set "PYTHON=py -3"
%PYTHON% -V >nul 2>&1 || set "PYTHON=python"
%PYTHON% -V >nul 2>&1 || (
    echo Python was not found. README.txt says which one to install, in English and in Greek.
    pause
    exit /b 1
)
%PYTHON% "%~dp0start.py" %*
set "CODE=%errorlevel%"
if not "%CODE%"=="0" pause
exit /b %CODE%
