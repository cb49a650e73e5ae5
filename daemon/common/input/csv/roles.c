#include "daemon/common/input/csv/roles.h"

#include <string.h>
#include <strings.h>

bool roles_have(const struct roles *roles, enum column_role role)
{
    return roles_have_all(roles, ROLE_BIT(role));
}

bool roles_have_all(const struct roles *roles, role_set set)
{
    return (roles->found & set) == set;
}

void roles_forget(struct roles *roles, role_set set)
{
    roles->found &= ~set;
    roles->hinted &= ~set;
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (set & ROLE_BIT(role))
            roles->columns[role] = (struct role_column){0};
}

/* Naming a role of one group rules the other groups out. */
static role_set wanted_roles(const struct csv_form *form, role_set named)
{
    role_set all = 0, chosen = 0;
    for (size_t i = 0; i < ROLES_GROUPS_MAX; i++) {
        all |= form->groups[i];
        chosen |= form->groups[i] & named ? form->groups[i] : 0;
    }
    return form->extras | (chosen ? chosen : all);
}

static bool is_named(const char *text, const struct columns *named)
{
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (strcasecmp(text, named->names[role]) == 0)
            return true;
    return false;
}

static void consider(struct role_column *best, size_t index, struct heading heading)
{
    if (heading.fit > best->heading.fit) {
        *best = (struct role_column){.heading = heading, .index = index};
    } else if (heading.fit == best->heading.fit && heading.fit != HEADING_UNFIT) {
        /* A third candidate spoils the pairing of a date with a time. */
        heading.date = best->has_rival ? best->heading.date : heading.date;
        best->has_rival = true;
        best->rival_index = index;
        best->rival = heading;
    }
}

static struct role_column find_column(const struct cells *cells, enum column_role role,
                                      const char *name, const struct columns *named)
{
    struct role_column best = {0};
    for (size_t i = 0; i < cells_count(cells) && i < ROLES_WIDTH_MAX; i++)
        if (*name || !is_named(cells_at(cells, i), named))
            consider(&best, i, heading_read(cells_at(cells, i), role, name));
    return best;
}

static bool has_named_column(const struct cells *cells, enum column_role role,
                             const struct columns *named)
{
    return find_column(cells, role, named->names[role], named).heading.fit != HEADING_UNFIT;
}

/* The roles whose names hold for this header. Names that serve several files may be absent. */
static role_set named_roles(const struct cells *cells, const struct columns *named)
{
    role_set set = 0;
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (named->names[role][0] && (!named->found || has_named_column(cells, role, named)))
            set |= ROLE_BIT(role);
    return set;
}

static void choose_group(struct roles *roles, const struct csv_form *form)
{
    for (size_t i = 0; i < ROLES_GROUPS_MAX && !roles->group; i++)
        if (roles_have_all(roles, form->groups[i]))
            roles->group = form->groups[i];
}

struct roles roles_find(const struct cells *cells, const struct csv_form *form,
                        const struct columns *named)
{
    struct roles roles = {.can_be_named = form->can_be_named};
    role_set by_name = named_roles(cells, named);
    role_set wanted = wanted_roles(form, by_name) & ~form->by_hint_only;
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        if (!(wanted & ROLE_BIT(role)))
            continue;
        const char *name = by_name & ROLE_BIT(role) ? named->names[role] : "";
        roles.columns[role] = find_column(cells, role, name, named);
        if (roles.columns[role].heading.fit != HEADING_UNFIT)
            roles.found |= ROLE_BIT(role);
    }
    choose_group(&roles, form);
    return roles;
}

bool roles_use_column(const struct roles *roles, size_t index)
{
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (roles_have(roles, role) && roles->columns[role].index == index)
            return true;
    return false;
}

static bool is_date_and_time(const struct role_column *column, enum column_role role)
{
    return role == COLUMN_TIME && column->heading.date != column->rival.date;
}

struct roles roles_guess(const struct cells *cells, const struct csv_form *form,
                         const struct columns *named)
{
    struct roles roles = roles_find(cells, form, named);
    role_set by_name = named_roles(cells, named);
    role_set open = wanted_roles(form, by_name) & ~by_name & ~roles.found;
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        struct role_column best = {0};
        for (size_t i = 0; open & ROLE_BIT(role) && i < cells_count(cells) && i < ROLES_WIDTH_MAX;
             i++)
            if (!roles_use_column(&roles, i) && !is_named(cells_at(cells, i), named))
                consider(&best, i, heading_guess(cells_at(cells, i), role));
        if (best.heading.fit == HEADING_UNFIT || (best.has_rival && !is_date_and_time(&best, role)))
            continue;
        roles.columns[role] = best;
        roles.found |= ROLE_BIT(role);
        roles.hinted |= ROLE_BIT(role);
    }
    choose_group(&roles, form);
    return roles;
}

bool roles_refuse_rival(const struct roles *roles, const struct cells *header,
                        enum column_role role, struct error *error)
{
    const struct role_column *column = &roles->columns[role];
    const char *name = columns_role_name(role);
    if (!roles->can_be_named)
        error_format(error, ERROR_BAD_FILE, "remove or rename one of them");
    else
        error_format(error, ERROR_BAD_FILE, "choose with --columns %s=HEADING", name);
    return error_prefix(error, "column %zu (%s) and column %zu (%s) could both be the %s; ",
                        column->index + 1, cells_at(header, column->index), column->rival_index + 1,
                        cells_at(header, column->rival_index), name);
}

static bool settle_rival(struct roles *roles, const struct cells *header, enum column_role role,
                         struct error *error)
{
    struct role_column *column = &roles->columns[role];
    if (!is_date_and_time(column, role))
        return roles_refuse_rival(roles, header, role, error);
    if (column->rival.date)
        *column = (struct role_column){column->rival, column->rival_index, true, column->index,
                                       column->heading};
    if (column->rival.times.zone != 0)
        column->heading.times.zone = column->rival.times.zone;
    column->heading.remarked |= column->rival.remarked;
    return true;
}

bool roles_settle(struct roles *roles, const struct cells *header, const struct csv_form *form,
                  const struct columns *named, struct error *error)
{
    role_set by_name = named_roles(header, named);
    role_set absent = by_name & wanted_roles(form, by_name) & ~roles->found;
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        if (named->found)
            named->found[role] |= (by_name & ROLE_BIT(role)) != 0;
        else if (absent & ROLE_BIT(role))
            return columns_refuse_absent(named, role, error);
    }
    if (!form->check(roles, header, error))
        return false;
    roles_forget(roles, ~(roles->group | form->extras));
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (roles->columns[role].has_rival && !settle_rival(roles, header, role, error))
            return false;
    return true;
}
