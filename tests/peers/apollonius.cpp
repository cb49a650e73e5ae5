#include "tests/peers/apollonius.h"

#include <map>
#include <utility>
#include <vector>

#include <CGAL/Apollonius_graph_2.h>
#include <CGAL/Apollonius_graph_adaptation_policies_2.h>
#include <CGAL/Apollonius_graph_filtered_traits_2.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/version.h>

using Traits = CGAL::Apollonius_graph_filtered_traits_2<CGAL::Simple_cartesian<double>>;
using Graph = CGAL::Apollonius_graph_2<Traits>;
using Place = std::pair<double, double>;

struct apollonius {
    Graph graph;
    std::vector<Graph::Site_2> sites;
    std::vector<Graph::Vertex_handle> vertices; // null for a site that another hides
    std::map<Place, size_t> indices;            // where the sites were when they were indexed
};

static Graph::Site_2 site_of(apollonius_site site)
{
    return {{site.x, site.y}, site.weight};
}

static Place place_of(const Graph::Site_2 &site)
{
    return {site.x(), site.y()};
}

const char *apollonius_version(void)
{
    return CGAL_VERSION_STR;
}

apollonius *apollonius_create(const apollonius_site *sites, size_t count)
{
    auto *created = new apollonius;
    for (size_t i = 0; i < count; i++)
        created->sites.push_back(site_of(sites[i]));
    created->graph.insert(created->sites.begin(), created->sites.end());
    return created;
}

void apollonius_destroy(apollonius *self)
{
    delete self;
}

void apollonius_index(apollonius *self)
{
    for (size_t i = 0; i < self->sites.size(); i++)
        self->indices.emplace(place_of(self->sites[i]), i);
    self->vertices.resize(self->sites.size());
    for (auto vertex = self->graph.finite_vertices_begin();
         vertex != self->graph.finite_vertices_end(); ++vertex)
        self->vertices[self->indices.at(place_of(vertex->site()))] = vertex;
}

bool apollonius_move(apollonius *self, size_t index, apollonius_site to)
{
    if (self->vertices[index] == nullptr)
        return false;
    auto hint = self->graph.incident_vertices(self->vertices[index]);
    while (self->graph.is_infinite(Graph::Vertex_handle(hint)))
        ++hint;
    Graph::Vertex_handle near = hint;
    self->graph.remove(self->vertices[index]);
    self->vertices[index] = self->graph.insert(site_of(to), near);
    return true;
}

uint64_t apollonius_neighbours(const apollonius *self, size_t index)
{
    CGAL::Apollonius_graph_degeneracy_removal_policy_2<Graph>::Edge_rejector is_a_point;
    const Graph &graph = self->graph;
    uint64_t set = 0;
    for (auto edge = graph.finite_edges_begin(); edge != graph.finite_edges_end(); ++edge) {
        auto one = edge->first->vertex((edge->second + 1) % 3);
        auto other = edge->first->vertex((edge->second + 2) % 3);
        if (other == self->vertices[index])
            std::swap(one, other);
        if (one == self->vertices[index] && !is_a_point(graph, *edge))
            set |= uint64_t{1} << self->indices.at(place_of(other->site()));
    }
    return set;
}
