#pragma once
char *basename(char *);
char *dirname(char *);
